import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const noCoolingStates: Rule<Survey> = {
  code: 'no-cooling-states',
  severity: 'error',
  summary: 'A cooling device has no state that cools.',
  *check(_config, { probes }) {
    for (const { resource, limits } of probes) {
      if (limits?.quantity.name !== 'cooling-state' || limits.highest !== 0) continue;
      yield {
        at: resource.element,
        message: `The cooling device "${resource.name}" has a max_state of 0, so it cools nothing at any level.`,
        hint: 'Use another output. "thermanager status" lists the cooling devices with their states.',
      };
    }
  },
};
