import { namesProgram } from '../../config/resources.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const unsafeExec: Rule<Survey> = {
  code: 'unsafe-exec',
  severity: 'warning',
  summary: 'A config with a program can be changed by a user other than root.',
  *check(config, { exposure }) {
    const program = config.resources.find(namesProgram);
    if (!program || exposure === undefined) return;
    yield {
      at: program.element,
      message: `A daemon that runs as root refuses this config where it is now: "${program.name}" runs a program, and ${exposure}.`,
      hint: 'Install it as /etc/thermanager.xml, owned by root, with mode 644.',
    };
  },
};
