import { watchersOf } from '../../config/resources.js';
import { evidentUnit, formatReading, UNIT_NAMES } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { isPlainlyWritten } from '../analysis/numbers.js';
import {
  celsius,
  COLDEST_USUAL,
  HOTTEST_PLAUSIBLE,
  isInOtherUnit,
  type SetPoint,
  setPoints,
  unitOf,
} from '../analysis/scale.js';
import type { Rule } from '../rule.js';

/** In °C. */
const COLDEST_PLAUSIBLE = -60;

export const implausibleThreshold: Rule = {
  code: 'implausible-threshold',
  severity: 'warning',
  summary: 'A threshold is far hotter or colder than any device gets.',
  followsFrom: ['mixed-units', 'invalid-number', 'octal-number'],
  *check(config) {
    for (const watcher of watchersOf(config)) {
      const unit = unitOf(config, watcher.sensor);
      if (!unit) continue;
      for (const point of setPoints(watcher)) {
        const { element, attribute, value } = point;
        const outcome = outcomeOf(point, unit);
        if (outcome === undefined || isInOtherUnit(point, unit) || !isPlainlyWritten(element, attribute)) continue;
        yield {
          at: element,
          message: `In ${UNIT_NAMES[unit]}, ${attribute}="${value}" is ${formatReading(value, unit)}, which "${watcher.sensor}" ${outcome}.`,
          hint: 'Look for a missing or extra digit.',
          mistake: `${watcher.sensor} ${outcome}`,
        };
      }
    }
  },
};

function outcomeOf({ value, cools }: SetPoint, unit: Unit): string | undefined {
  const degrees = celsius(value, unit);
  if (degrees > HOTTEST_PLAUSIBLE) return 'never reaches, so this never acts';
  // A number too small to have a unit, such as 10, is the customary way to switch something on at start.
  const lostDigit = cools && degrees > 0 && degrees < COLDEST_USUAL && evidentUnit(value) !== undefined;
  return lostDigit || (cools && degrees < COLDEST_PLAUSIBLE) ? 'always exceeds, so this acts all the time' : undefined;
}
