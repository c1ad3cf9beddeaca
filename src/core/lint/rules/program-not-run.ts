import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const programNotRun: Rule<Survey> = {
  code: 'program-not-run',
  severity: 'note',
  summary: "A sensor's program was not run, so its reading is unchecked.",
  *check(_config, { runs }) {
    for (const { resource, refusal } of runs) {
      if (refusal === undefined) continue;
      yield {
        at: resource.element,
        message: `The program of "${resource.name}" was not run: ${refusal}.`,
        hint: 'Until it is, nothing shows that it works, or that its thresholds are in its unit.',
      };
    }
  },
};
