import type { Config, Threshold } from '../../config/types.js';
import { rangeOf } from '../analysis/graph.js';
import { isPlainlyWritten } from '../analysis/numbers.js';
import { asksForCooling, celsius, COLDEST_USUAL, describeReading, unitOf } from '../analysis/scale.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';

/** In °C. A trigger from here up is about heat, so a cold clear beside it is a slip. */
const WARM = 30;

export const neverResets: Rule = {
  code: 'never-resets',
  severity: 'warning',
  summary: 'A threshold stays set for good once it is reached.',
  *check(config) {
    for (const { sensor, rising, to: threshold, haltDelay } of turnsOf(config)) {
      if (!rising || !threshold || haltDelay === 0 || !asksForCooling(threshold)) continue;
      // With no trigger above 0 it stands in for a default, which is meant to stay set.
      const cause = threshold.trigger > 0 ? whyStuck(config, sensor, threshold) : undefined;
      if (cause === undefined) continue;
      const outcome =
        haltDelay === undefined
          ? 'its cooling stays on until the daemon restarts'
          : 'cooling down no longer cancels its halt';
      yield {
        at: threshold.element,
        message: `This threshold ${cause}. Once "${sensor}" has reached ${describeReading(config, sensor, threshold.trigger)}, ${outcome}.`,
        hint: `Give it a clear a few degrees below its trigger, in the same unit.${threshold.clear === undefined ? " Without one, Sony's daemon can crash." : ''}`,
        mistake: `${sensor} ${threshold.clear === undefined}`,
      };
    }
  },
};

function whyStuck(config: Config, sensor: string, { element, trigger, clear }: Threshold): string | undefined {
  if (clear === undefined) return 'has no clear, so it never resets';
  const { min, max } = rangeOf(config, sensor);
  if (clear < min && min <= max) return `never resets: its clear ${clear} is below the sensor's min of ${min}`;
  const unit = unitOf(config, sensor);
  if (!unit || !isPlainlyWritten(element, 'clear')) return undefined;
  const tooCold = celsius(clear, unit) < COLDEST_USUAL && celsius(trigger, unit) >= WARM;
  return tooCold
    ? `resets only at ${describeReading(config, sensor, clear)}, colder than a running device gets`
    : undefined;
}
