import { WITHOUT_DEVICE } from '../machine/consequences.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const missingProgram: Rule<Survey> = {
  code: 'missing-program',
  severity: 'error',
  summary: 'The program of an exec or a command resource cannot be run.',
  *check(_config, { programs, runs, root }) {
    for (const { resource, command, program } of programs) {
      if (program === 'runnable') continue;
      const cause = program === 'missing' ? `is not found${root ? ` under ${root}` : ''}` : 'is not an executable file';
      yield {
        at: resource.element,
        message: `The program "${command}" ${cause}, so every write to "${resource.name}" fails.`,
        hint: hintFor(command),
      };
    }
    for (const { resource } of runs.filter(({ isMissing }) => isMissing)) {
      const [command = ''] = resource.words;
      yield {
        at: resource.element,
        message: `The program "${command}" of "${resource.name}" is not found. ${WITHOUT_DEVICE.read}.`,
        hint: hintFor(command),
      };
    }
  },
};

function hintFor(command: string): string {
  return /\s/.test(command)
    ? 'There is no shell: give the program and each of its arguments an <arg> of its own.'
    : 'Install it, make it executable, and name it by its whole path.';
}
