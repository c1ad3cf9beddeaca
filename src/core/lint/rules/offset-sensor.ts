import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const offsetSensor: Rule<Survey> = {
  code: 'offset-sensor',
  severity: 'warning',
  summary: 'A sensor reads above the real temperature, which its chip gives too.',
  *check(_config, { probes }) {
    for (const { resource, notes } of probes) {
      if (notes?.trueLabel === undefined) continue;
      yield {
        at: resource.element,
        message: `"${resource.name}" reads 10 to 27 °C above the real temperature on this processor, so every threshold on it is reached that much sooner.`,
        hint: `Use label="${notes.trueLabel}", unless the thresholds allow for that.`,
      };
    }
  },
};
