import type { Threshold } from '../../config/types.js';
import { describeReading } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';

export const crossedClears: Rule = {
  code: 'crossed-clears',
  severity: 'warning',
  summary: 'A hotter threshold clears at a lower reading than a cooler one.',
  *check(config) {
    const stepBelow = new Map<Threshold | undefined, Threshold | undefined>();
    for (const { sensor, reading, rising, from, to } of turnsOf(config)) {
      if (rising) stepBelow.set(to, from);
      const cooler = rising ? undefined : stepBelow.get(from);
      if (from?.clear === undefined || cooler?.clear === undefined) continue;
      // A clear above its own trigger is an error by itself.
      if (from.clear >= cooler.clear || cooler.clear > cooler.trigger) continue;
      yield {
        at: from.element,
        message: `This threshold holds until "${sensor}" falls to ${describeReading(config, sensor, reading)}, below the clear ${cooler.clear} of the cooler one on line ${cooler.element.line}. On the way down that step is skipped, and the stronger cooling stays on longer.`,
        hint: `Put this clear between ${cooler.clear} and ${from.trigger}. Sony's daemon can crash, or pick the wrong threshold, when clears are out of order.`,
      };
    }
  },
};
