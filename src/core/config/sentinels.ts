import type { Unit } from '../devices/kind.js';
import { measureOf } from '../devices/locate.js';
import { changesUnit, isDevice, sameUnitAs } from './resources.js';
import { unitsWithTerms } from './term-units.js';
import type { Config, Resource } from './types.js';
import { isKernelTemperature, PER_DEGREE, setPointsBySensor } from './units.js';

/** In °C. At or below this, a temperature is a driver's way of saying "invalid": -128, -274 and the like. */
const SENTINEL_CELSIUS = -100;
/** In °C. Thresholds that all lie below this do not show their unit, and ones beyond that are no temperatures. */
const TELLING_SET_POINTS = { from: 25, to: 300 };

/** For each sensor that is a temperature, the reading at or below which it has failed. */
export function sentinelsOf(config: Config): Map<string, number> {
  const units = unitsWithTerms(config);
  const setPoints = setPointsBySensor(config);
  const sentinels = new Map<string, number>();
  for (const resource of config.resourceByName.values()) {
    const unit = temperatureUnit(config, resource, units.get(resource.name)?.unit, setPoints.get(resource.name) ?? []);
    const sentinel = unit ? SENTINEL_CELSIUS * PER_DEGREE[unit] : -Infinity;
    // A lower `min` says that such readings are real.
    if (unit && !(resource.min !== undefined && resource.min <= sentinel && !isKernelTemperature(resource))) {
      sentinels.set(resource.name, sentinel);
    }
  }
  return sentinels;
}

function temperatureUnit(config: Config, resource: Resource, inferred: Unit | undefined, points: number[]) {
  if (changesUnit(resource)) return undefined;
  const measure = isDevice(resource) ? measureOf(resource.selector) : undefined;
  if (resource.unit ?? measure?.unit) return resource.unit ?? measure?.unit;
  const degrees = points.map((point) => point / PER_DEGREE[inferred ?? 'mC']);
  const hottest = degrees.reduce((highest, point) => Math.max(highest, point), -Infinity);
  const unit = inferred && (points.length === 0 || hottest >= TELLING_SET_POINTS.from) ? inferred : 'mC';
  if (isKernelTemperature(resource)) return unit;
  const isOtherQuantity = hottest > TELLING_SET_POINTS.to || degrees.some((point) => point <= SENTINEL_CELSIUS);
  if (!inferred || isOtherQuantity) return undefined;
  // An alias or a union has readings of its own when a log feeds it directly.
  const sources = sameUnitAs(config, resource.name).filter((each) => isDevice(each) || changesUnit(each));
  return sources.every((each) => isDevice(each) && measureOf(each.selector).seemsTemperature) ? unit : undefined;
}
