import type { Unit } from '../devices/kind.js';
import { changesUnit, isInput, measureOfInput, sameUnitAs } from './resources.js';
import { unitsWithTerms } from './term-units.js';
import type { Config, Resource } from './types.js';
import { isKernelTemperature, PER_DEGREE, setPointsBySensor } from './units.js';

/** In °C. At or below this, a temperature is a driver's way of saying "invalid": -128, -274 and the like. */
const SENTINEL_CELSIUS = -100;
/** In °C. Unless most thresholds lie here, they may be in another unit, or be no temperatures. */
const USUAL_SET_POINTS = { from: 25, to: 140 };
/** A term of a temperature that weighs less than this, in millidegrees, is more likely a current or a load. */
const LEAST_WEIGHT = 0.1;

/** For each sensor that is a temperature, the reading at or below which it has failed. */
export function sentinelsOf(config: Config): Map<string, number> {
  const units = unitsWithTerms(config);
  const setPoints = setPointsBySensor(config);
  const weightyTerms = new Set(
    config.resources.filter(changesUnit).flatMap(({ name, members }) => {
      const perDegree = PER_DEGREE[units.get(name)?.unit ?? 'mC'];
      return members
        .filter(({ weight }) => (Math.abs(weight) * PER_DEGREE.mC) / perDegree >= LEAST_WEIGHT)
        .map((term) => term.name);
    }),
  );
  const sentinels = new Map<string, number>();
  for (const resource of config.resourceByName.values()) {
    const { name } = resource;
    const inferred = units.get(name)?.unit ?? (weightyTerms.has(name) ? 'mC' : undefined);
    const unit = temperatureUnit(config, resource, inferred, setPoints.get(name) ?? []);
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
  const measure = isInput(resource) ? measureOfInput(resource) : undefined;
  const degrees = points.map((point) => point / PER_DEGREE[inferred ?? 'mC']);
  const usual = degrees.filter((point) => point >= USUAL_SET_POINTS.from && point <= USUAL_SET_POINTS.to);
  const isTelling = usual.length * 2 > degrees.length && degrees.every((point) => point > SENTINEL_CELSIUS);
  const unit = isTelling || points.length === 0 ? inferred : undefined;
  if (resource.unit) return resource.unit;
  if (isKernelTemperature(resource)) return measure?.unit ?? unit ?? 'mC';
  if (measure?.unit) return isTelling ? unit : measure.unit;
  // An alias or a union has readings of its own when a log feeds it directly.
  const sources = sameUnitAs(config, resource.name).filter((each) => isInput(each) || changesUnit(each));
  return sources.every((each) => isInput(each) && measureOfInput(each).seemsTemperature) ? unit : undefined;
}
