import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';
import { clashes, sharedOutput } from './shared-output.js';

export const linkedOutput: Rule<Survey> = {
  code: 'linked-output',
  severity: 'warning',
  summary: 'Two controls write what is one output on this machine.',
  *check(config, { probes }) {
    const written = probes.filter(({ use }) => use === 'write');
    const realPaths = new Map(written.map(({ resource, file }) => [resource.name, file?.realPath]));
    const reported = new Set([...sharedOutput.check(config)].map(({ at }) => at));
    yield* [...clashes(config, ({ name }) => realPaths.get(name))].filter(({ at }) => !reported.has(at));
  },
};
