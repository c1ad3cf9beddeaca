import { changesUnit, inputsBehind, isDevice, measureOfInput, sameUnitAs, watchersOf } from '../../config/resources.js';
import { shownUnits } from '../../config/shown-units.js';
import type { Config, Declared, InputResource, Resource, Threshold, Watcher } from '../../config/types.js';
import { commonUnit, evidentUnit, formatReading, PER_DEGREE } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { measureOf } from '../../devices/locate.js';
import { groupBy } from '../../base/group-by.js';
import { perConfig, perName } from './memo.js';

/** In °C. No electronics work above this. */
export const HOTTEST_PLAUSIBLE = 150;
/** In °C. A running device is hardly ever colder. */
export const COLDEST_USUAL = 15;

/** An attribute that holds a reading at which something starts to act. */
export interface SetPoint extends Declared {
  attribute: string;
  value: number;
  /** It asks for cooling, rather than ending a protection against cold or standing in for a default. */
  cools: boolean;
}

function measuresHeat(resource: InputResource): boolean {
  return resource.unit !== undefined || measureOfInput(resource).seemsTemperature;
}

/** Weights that cancel out give the rise of one sensor over another, which may well be a few degrees. */
function isDifference(resource: Resource): boolean {
  if (!changesUnit(resource)) return false;
  const weights = resource.members.map(({ weight }) => weight);
  return weights.some((weight) => weight < 0) && weights.reduce((sum, weight) => sum + weight) <= 0;
}

/** Thresholds may also watch a fan's speed or a battery's charge, to which no rule about temperatures applies. */
export const isTemperature = perName(
  (config, sensor) =>
    inputsBehind(config, sensor).some(measuresHeat) && !sameScaleAs(config, sensor).some(isDifference),
);

/** The sensor and what is behind it, as far as readings keep their unit. */
export const sameScaleAs = perName(sameUnitAs);

/** The unit that the config declares, or that the kernel's interface fixes. Other zones vary with the vendor. */
export function fixedUnit(resource: Resource): Unit | undefined {
  return resource.unit ?? (isDevice(resource) ? measureOf(resource.selector).unit : undefined);
}

export const knownUnit = perName((config, sensor) => sameScaleAs(config, sensor).map(fixedUnit).find(Boolean));

export const watchersBySensor = perConfig((config) => groupBy(watchersOf(config), ({ sensor }) => sensor));

/** The unit of a temperature sensor: the known one, else the one that most of its thresholds are written in. */
export const unitOf = perName((config, sensor) => {
  if (!isTemperature(config, sensor)) return undefined;
  const points = (watchersBySensor(config).get(sensor) ?? []).flatMap(setPoints);
  return knownUnit(config, sensor) ?? commonUnit(points.map(({ value }) => value));
});

export function celsius(value: number, unit: Unit): number {
  return value / PER_DEGREE[unit];
}

export function isFiner(unit: Unit, than: Unit): boolean {
  return PER_DEGREE[unit] > PER_DEGREE[than];
}

/** Whether a number is an ordinary temperature in another unit, and cannot be meant in the sensor's. */
export function isInOtherUnit({ value, cools }: SetPoint, unit: Unit): boolean {
  const written = evidentUnit(value);
  if (!written || written === unit || value < 0) return false;
  // 100 in tenths only looks like whole degrees when it ends a protection against cold.
  if (unit === 'dC' && written === 'C') return cools && celsius(value, unit) < COLDEST_USUAL;
  return celsius(value, written) >= COLDEST_USUAL && celsius(value, written) <= HOTTEST_PLAUSIBLE;
}

const unitsShown = perConfig((config) => shownUnits(config));

/** "75000 (75 °C)", "2400 rpm", or the bare number when it says the same or the unit is not known. */
export function describeReading(config: Config, sensor: string, value: number): string {
  if (unitsShown(config).get(sensor) === 'rpm') return formatReading(value, 'rpm');
  const unit = unitOf(config, sensor);
  return unit && unit !== 'C' ? `${value} (${formatReading(value, unit)})` : String(value);
}

export function asksForCooling({ votes }: Threshold): boolean {
  return votes.some(({ level }) => level > 0);
}

export function setPoints(watcher: Watcher): SetPoint[] {
  const point = ({ element }: Declared, attribute: string, value: number, cools = true) => ({
    element,
    attribute,
    value,
    cools,
  });
  switch (watcher.type) {
    case 'thresholds':
      return watcher.thresholds
        .filter(({ element }) => 'trigger' in element.attributes)
        .map((threshold) => point(threshold, 'trigger', threshold.trigger, asksForCooling(threshold)));
    case 'adaptive':
      return [point(watcher, 'limit', watcher.target)];
    case 'pid':
      return [point(watcher, 'target', watcher.target)];
    case 'power-allocator': {
      const { switchOn, target } = watcher;
      return [point(watcher, 'target', target), ...(switchOn ? [point(watcher, 'switch-on', switchOn)] : [])];
    }
    case 'step-wise':
    case 'bang-bang':
      return [point(watcher, 'trigger', watcher.trigger)];
    case 'fair-share':
      return watcher.trips.map((trip) => point(trip, 'trigger', trip.trigger));
    case 'stairs':
      return watcher.steps.flatMap((step) => {
        const attribute = step.trigger === undefined ? 'clear' : 'trigger';
        const value = step[attribute];
        return value === undefined ? [] : [point(step, attribute, value)];
      });
    case 'curve':
      return watcher.points.map((each) => point(each, 'at', each.at, each.level > 0));
  }
}
