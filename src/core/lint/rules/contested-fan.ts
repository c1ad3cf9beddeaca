import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const contestedFan: Rule<Survey> = {
  code: 'contested-fan',
  severity: 'warning',
  summary: 'A fan cannot be taken from its firmware.',
  *check(_config, { probes }) {
    for (const { resource, notes: { obstacle } = {} } of probes) {
      if (!obstacle?.mayWork) continue;
      yield {
        at: resource.element,
        message: `"${resource.name}" may not obey: ${obstacle.reason}. The daemon writes it all the same, so its speed may swing.`,
        hint: obstacle.remedy,
      };
    }
  },
};
