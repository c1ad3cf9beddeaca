import { inputsBehind, resourcesBehind, watchersOf } from '../../config/resources.js';
import type { Config, Declared, DeviceResource, Resource, Threshold, Unit, Watcher } from '../../config/types.js';
import { commonUnit, evidentUnit, formatReading, isKernelTemperature, PER_DEGREE } from '../../config/units.js';
import { groupBy } from '../../group-by.js';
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

const OTHER_QUANTITY =
  /^(fan|in|curr|power|energy|humidity|pwm)\d|^(charge|current|voltage|power|energy)_|capacity|online|present|status|state|brightness|freq|clk|rpm|load|busy|util/;

const OTHER_QUANTITY_LABEL = /fan|pump|rpm|power|ppt|volt|vcore|\dv$/i;
/** Types that only mainline drivers and device trees give to a zone. */
const MAINLINE_ZONE = /[-_]thermal$|^(acpitz|x86_pkg_temp)$/;

function fileName(resource: DeviceResource): string {
  return ('path' in resource && resource.path?.split('/').at(-1)) || '';
}

function measuresHeat(resource: DeviceResource): boolean {
  if (resource.unit || resource.type === 'msm-adc') return true;
  if (resource.type === 'hwmon' && resource.channel === undefined) {
    return /temp|therm/i.test(resource.label ?? '') || !OTHER_QUANTITY_LABEL.test(resource.label ?? '');
  }
  if (isKernelTemperature(resource)) return true;
  if (resource.type !== 'sysfs' && resource.type !== 'sysfs-ro') return false;
  return /temp|therm/.test(fileName(resource)) || !OTHER_QUANTITY.test(fileName(resource));
}

/** Weights that cancel out give the rise of one sensor over another, which may well be a few degrees. */
function isDifference(resource: Resource): boolean {
  if (resource.type !== 'linear') return false;
  const weights = resource.members.map(({ weight }) => weight);
  return weights.some((weight) => weight < 0) && weights.reduce((sum, weight) => sum + weight) <= 0;
}

/** Thresholds may also watch a fan's speed or a battery's charge, to which no rule about temperatures applies. */
export const isTemperature = perName(
  (config, sensor) =>
    inputsBehind(config, sensor).some(measuresHeat) && !sameScaleAs(config, sensor).some(isDifference),
);

/** The sensor and what is behind it, as far as readings keep their unit. */
export const sameScaleAs = perName((config, sensor) =>
  resourcesBehind(config, sensor, ({ type }) => type !== 'linear'),
);

/** The unit that the config declares, or that the kernel's interface fixes. Other zones vary with the vendor. */
export function fixedUnit(resource: Resource): Unit | undefined {
  if (resource.unit) return resource.unit;
  if (resource.type === 'tz') return MAINLINE_ZONE.test(resource.zone ?? '') ? 'mC' : undefined;
  if (resource.type === 'hwmon') return isKernelTemperature(resource) ? 'mC' : undefined;
  if (resource.type !== 'sysfs' && resource.type !== 'sysfs-ro') return undefined;
  if (/\/power_supply\/[^/]+\/temp$/.test(resource.path)) return 'dC';
  return /\/temp\d+_input$/.test(resource.path) ? 'mC' : undefined;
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

/** "75000 (75 °C)", or the bare number when it says the same or the unit is not known. */
export function describeReading(config: Config, sensor: string, value: number): string {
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
    case 'curve':
      return watcher.points.map((each) => point(each, 'at', each.at, each.level > 0));
  }
}
