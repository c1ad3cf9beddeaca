import { changesUnit, isDerived } from '../../config/resources.js';
import type { Config, Resource, Watcher } from '../../config/types.js';
import { commonUnit, evidentUnit, formatReading, PER_DEGREE, UNIT_NAMES } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { groupBy } from '../../base/group-by.js';
import {
  celsius,
  fixedUnit,
  HOTTEST_PLAUSIBLE,
  isFiner,
  isTemperature,
  sameScaleAs,
  type SetPoint,
  setPoints,
} from '../analysis/scale.js';
import type { FirstStep } from '../machine/first-step.js';
import type { Problem, Rule } from '../rule.js';

/** In °C. Below this, a reading is more likely to be in a coarser unit than to be true. */
const COLDEST_BELIEVED = 10;
const UNITS = Object.keys(PER_DEGREE) as Unit[];

export const readingScale: Rule<() => FirstStep> = {
  code: 'reading-scale',
  severity: 'error',
  summary: "A sensor's present reading is in another unit than its thresholds.",
  *check(config, firstStep) {
    const { voters, sensors } = firstStep();
    const points = voters
      .filter(({ watcher }) => isTemperature(config, watcher.sensor))
      .flatMap(({ watcher }) =>
        [...pointsByUnit(watcher)].map(([unit, [point]]) => ({ sensor: watcher.sensor, unit, point: point! })),
      );
    for (const alike of groupBy(points, ({ sensor, unit }) => `${unit} ${sensor}`).values()) {
      const { sensor, unit } = alike[0]!;
      // In a union, a member on a smaller scale is never the highest, so each is judged by itself.
      for (const resource of sources(config, sensor)) {
        const { value: reading = NaN, isExcusedFromMin } = sensors.get(resource.name) ?? {};
        // What stands in for a sleeping GPU was not measured.
        if (isExcusedFromMin) continue;
        const actual = otherUnit(resource, reading, unit);
        if (!actual) continue;
        yield* alike.map(({ point }) => misfit(resource, reading, actual, point, unit));
        break;
      }
    }
  },
};

function sources(config: Config, sensor: string): Resource[] {
  return sameScaleAs(config, sensor).filter((resource) => !isDerived(resource) || changesUnit(resource));
}

function pointsByUnit(watcher: Watcher): Map<Unit, SetPoint[]> {
  const points = setPoints(watcher);
  const usual = commonUnit(points.map(({ value }) => value));
  // A point that asks for no cooling may be a cold one, which only looks coarser than its neighbours.
  const telling = points.filter(({ value, cools }) => evidentUnit(value) && (cools || evidentUnit(value) === usual));
  return groupBy(telling, ({ value }) => evidentUnit(value)!);
}

/** The unit that a reading must be in, if it cannot be in `expected`. */
function otherUnit(resource: Resource, reading: number, expected: Unit): Unit | undefined {
  const fits = (unit: Unit) =>
    celsius(reading, unit) >= COLDEST_BELIEVED && celsius(reading, unit) <= HOTTEST_PLAUSIBLE;
  if (fits(expected) || !(reading > 0)) return undefined;
  // 43 in tenths is a cold day, which is to be believed of a sensor that is known to count tenths.
  if (expected === 'dC' && fixedUnit(resource) === 'dC' && celsius(reading, 'dC') < COLDEST_BELIEVED) return undefined;
  const tooHot = celsius(reading, expected) > HOTTEST_PLAUSIBLE;
  return UNITS.find(fits) ?? (tooHot && expected !== 'mC' ? 'mC' : undefined);
}

function misfit({ name }: Resource, reading: number, actual: Unit, point: SetPoint, written: Unit): Problem {
  const { element, attribute, value } = point;
  const outcome = isFiner(actual, written) ? 'it is always exceeded' : 'this sensor never reaches it';
  const converted = Math.round(celsius(value, written) * PER_DEGREE[actual]);
  return {
    at: element,
    message: `"${name}" reads ${reading}, which looks like ${UNIT_NAMES[actual]}. On that scale ${attribute}="${value}" is ${formatReading(value, actual)}, so ${outcome}.`,
    hint: `Write the numbers for this sensor in its own unit: ${formatReading(value, written)} is ${converted}.`,
    mistake: `${name} ${written}`,
  };
}
