import type { Config, Watcher } from '../../config/types.js';
import { evidentUnit, formatReading, UNIT_NAMES } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { isPlainlyWritten } from '../analysis/numbers.js';
import {
  fixedUnit,
  isFiner,
  isInOtherUnit,
  knownUnit,
  sameScaleAs,
  setPoints,
  unitOf,
  watchersBySensor,
} from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';

export const mixedUnits: Rule = {
  code: 'mixed-units',
  severity: 'warning',
  summary: 'The thresholds of one sensor are in different units.',
  *check(config) {
    for (const [sensor, watchers] of watchersBySensor(config)) {
      const unit = unitOf(config, sensor);
      if (!unit) continue;
      yield* strayPoints(config, sensor, watchers, unit);
      if (knownUnit(config, sensor) ?? evidentUnitOf(config, sensor))
        yield* strayMembers(config, sensor, watchers[0]!, unit);
    }
  },
};

function* strayPoints(config: Config, sensor: string, watchers: Watcher[], unit: Unit): Iterable<Problem> {
  const points = watchers.flatMap(setPoints);
  const witness = points.find(({ value }) => evidentUnit(value) === unit);
  const evidence = knownUnit(config, sensor)
    ? `"${sensor}" counts ${UNIT_NAMES[unit]}`
    : `${witness?.value} on line ${witness?.element.line} is in ${UNIT_NAMES[unit]}`;
  for (const point of points) {
    const { element, attribute, value } = point;
    if (!isInOtherUnit(point, unit) || !isPlainlyWritten(element, attribute)) continue;
    const written = evidentUnit(value)!;
    yield {
      at: element,
      message: `${attribute}="${value}" looks like ${UNIT_NAMES[written]}, but ${evidence}. On that scale it is ${formatReading(value, unit)}, and is ${isFiner(written, unit) ? 'never reached' : 'always exceeded'}.`,
      hint: `Write every number for "${sensor}" in the unit that it reads in. "thermanager validate --live" on the device shows which that is.`,
      mistake: `${sensor} ${written}`,
    };
  }
}

function* strayMembers(config: Config, sensor: string, { element }: Watcher, unit: Unit): Iterable<Problem> {
  for (const member of sameScaleAs(config, sensor)) {
    const own =
      fixedUnit(member) ?? (watchersBySensor(config).has(member.name) ? evidentUnitOf(config, member.name) : undefined);
    if (!own || own === unit) continue;
    yield {
      at: element,
      message: `"${sensor}" is used in ${UNIT_NAMES[unit]}, but "${member.name}", which it is made of, in ${UNIT_NAMES[own]}. Readings are passed on unconverted, so one of the two never acts at the temperature that was meant.`,
      hint: 'Use one unit for both. A linear resource with a weight converts a reading.',
    };
    return;
  }
}

/** Only where a number shows it: small ones fit every unit. */
function evidentUnitOf(config: Config, sensor: string): Unit | undefined {
  const unit = unitOf(config, sensor);
  const points = watchersBySensor(config).get(sensor)!.flatMap(setPoints);
  return points.some(({ value }) => evidentUnit(value) === unit) ? unit : undefined;
}
