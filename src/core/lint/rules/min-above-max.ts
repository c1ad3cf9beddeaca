import type { Rule } from '../rule.js';

export const minAboveMax: Rule = {
  code: 'min-above-max',
  severity: 'error',
  summary: "A sensor's min is above its max.",
  *check(config) {
    for (const { element, name, min = -Infinity, max = Infinity } of config.resources) {
      if (!(min > max)) continue;
      yield {
        at: element,
        message: `min="${min}" is above max="${max}", so every reading of "${name}" counts as a failed read.`,
        hint: "Swap the two, and check that both are in the sensor's own unit.",
      };
    }
  },
};
