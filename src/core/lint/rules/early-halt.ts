import type { Config } from '../../config/types.js';
import { celsius, describeReading, unitOf } from '../analysis/scale.js';
import { isProcessor } from '../analysis/parts.js';
import { turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';

/** In °C: what a battery or a case reaches in ordinary use, and what a processor does. */
const ORDINARY = 50;
const ORDINARY_FOR_PROCESSOR = 70;

export const earlyHalt: Rule = {
  code: 'early-halt',
  severity: 'warning',
  summary: 'The machine powers off at an ordinary temperature.',
  followsFrom: ['mixed-units', 'invalid-number', 'octal-number', 'halt-comes-first'],
  *check(config) {
    for (const { sensor, rising, to: threshold, haltDelay } of turnsOf(config)) {
      if (!rising || !threshold || haltDelay === undefined) continue;
      const { element, isDefault, trigger } = threshold;
      if (trigger > 0 && !isOrdinary(config, sensor, trigger)) continue;
      const when = isDefault
        ? `The default threshold of "${sensor}" halts, so at any ordinary reading`
        : `Once "${sensor}" reaches ${describeReading(config, sensor, trigger)}, which it does in ordinary use,`;
      yield {
        at: element,
        message: `${when} the machine powers off${haltDelay > 0 ? ` after ${haltDelay} s` : ''}.`,
        hint: "Check that this is the level you meant, and that the trigger is in the sensor's own unit.",
        causes: [element, ...threshold.votes.map((vote) => vote.element)],
      };
    }
  },
};

function isOrdinary(config: Config, sensor: string, reading: number): boolean {
  const unit = unitOf(config, sensor);
  return (
    unit !== undefined && celsius(reading, unit) <= (isProcessor(config, sensor) ? ORDINARY_FOR_PROCESSOR : ORDINARY)
  );
}
