import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const undrivableFan: Rule<Survey> = {
  code: 'undrivable-fan',
  severity: 'error',
  summary: "A fan's driver will not let it be driven.",
  *check(_config, { probes }) {
    for (const { resource, notes: { obstacle } = {} } of probes) {
      if (!obstacle || obstacle.mayWork) continue;
      yield {
        at: resource.element,
        message: `"${resource.name}" cannot be driven: ${obstacle.reason}. It stays with its firmware at every level.`,
        hint: obstacle.remedy,
      };
    }
  },
};
