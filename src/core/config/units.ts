import type { Unit } from '../devices/kind.js';
import { measureOf } from '../devices/locate.js';
import { groupBy } from '../base/group-by.js';
import { isDevice, resourcesBehind, sameUnitAs, tellsOnlyOfStalls, watchersOf } from './resources.js';
import type { Config, Resource, Watcher } from './types.js';

export const PER_DEGREE: Record<Unit, number> = { C: 1, dC: 10, mC: 1000 };
export const UNIT_NAMES: Record<Unit, string> = { C: 'whole degrees', dC: 'tenths of a degree', mC: 'millidegrees' };

/** The unit in which a number would be a device's temperature. Numbers near 0 fit every unit. */
export function evidentUnit(value: number): Unit | undefined {
  const size = Math.abs(value);
  if (size >= 2000) return 'mC';
  if (size >= 200) return 'dC';
  return size >= 25 ? 'C' : undefined;
}

/** The readings at which a configuration or a governor starts to act. */
export function setPointsOf(watcher: Watcher): number[] {
  switch (watcher.type) {
    case 'thresholds':
      return watcher.thresholds.filter(({ isDefault }) => !isDefault).map(({ trigger }) => trigger);
    case 'adaptive':
    case 'pid':
    case 'power-allocator':
      return [watcher.target];
    case 'step-wise':
    case 'bang-bang':
      return [watcher.trigger];
    case 'fair-share':
      return watcher.trips.map(({ trigger }) => trigger);
    case 'stairs':
      return watcher.steps.flatMap(({ trigger, clear }) => trigger ?? clear ?? []);
    case 'curve':
      return watcher.points.map(({ at }) => at);
  }
}

/** The unit that most of the numbers fit. A tie goes to the finer one, since cold readings in it look coarser. */
export function commonUnit(values: number[]): Unit | undefined {
  const counts = { mC: 0, dC: 0, C: 0 };
  for (const unit of values.map(evidentUnit)) if (unit) counts[unit]++;
  const best = (['mC', 'dC', 'C'] as const).reduce((a, b) => (counts[b] > counts[a] ? b : a));
  if (counts[best] > 0) return best;
  return values.some((value) => value !== 0) ? 'C' : undefined;
}

export interface SensorUnit {
  unit: Unit;
  /** `type` is the weakest: only the kernel's convention for that kind of file speaks for it. */
  from: 'declared' | 'thresholds' | 'type';
}

/**
 * The unit of each resource that feeds a configuration or a governor, where anything tells. Units pass through
 * aliases, unions, deadbands and smoothing, but not through a `linear`, which may change them.
 */
export function sensorUnits(config: Config): Map<string, SensorUnit> {
  const setPoints = new Map<string, number[]>();
  for (const watcher of watchersOf(config)) {
    const known = setPoints.get(watcher.sensor) ?? [];
    for (const point of setPointsOf(watcher)) known.push(point);
    setPoints.set(watcher.sensor, known);
  }

  const units = new Map<string, SensorUnit>();
  const offer = ({ name, unit: declared }: Resource, unit: SensorUnit | undefined) => {
    if (tellsOnlyOfStalls(config, name)) return;
    if (declared) units.set(name, { unit: declared, from: 'declared' });
    else if (unit && !units.has(name)) units.set(name, unit);
  };
  const groups = [...setPoints].map(([sensor, points]) => {
    const group = sameUnitAs(config, sensor);
    const declared = group.find(({ unit }) => unit)?.unit;
    const inferred = commonUnit(points);
    const unit: SensorUnit | undefined = declared
      ? { unit: declared, from: 'declared' }
      : inferred && { unit: inferred, from: 'thresholds' };
    return { group, unit };
  });
  // A sensor's own thresholds speak before those of a union that it belongs to.
  for (const { group, unit } of groups) if (group[0]) offer(group[0], unit);
  for (const { group, unit } of groups) for (const resource of group) offer(resource, unit);
  for (const sensor of setPoints.keys()) {
    for (const resource of resourcesBehind(config, sensor)) {
      offer(resource, isKernelTemperature(resource) ? { unit: 'mC', from: 'type' } : undefined);
    }
  }
  return units;
}

/** A zone or a hwmon temperature: millidegrees on a mainline kernel, with very low values standing for "invalid". */
export function isKernelTemperature(resource: Resource): boolean {
  return isDevice(resource) && measureOf(resource.selector).holds === 'kernel-temperature';
}

/** `75000` in `mC` is "75 °C". Without a unit, the bare number. */
export function formatReading(value: number, unit: Unit | 'rpm' | undefined): string {
  if (unit === undefined) return String(Number(value.toFixed(3)));
  if (unit === 'rpm') return `${Math.round(value)} rpm`;
  return `${Number((value / PER_DEGREE[unit]).toFixed(3))} °C`;
}

/** The set points that hold for each resource. A union's hold for its members, but those of a weighted sum do not. */
export function setPointsBySensor(config: Config): Map<string, number[]> {
  const bySensor = new Map<string, number[]>();
  for (const [sensor, watchers] of groupBy(watchersOf(config), (watcher) => watcher.sensor)) {
    const points = watchers.flatMap(setPointsOf);
    for (const { name } of sameUnitAs(config, sensor)) bySensor.set(name, [...(bySensor.get(name) ?? []), ...points]);
  }
  return bySensor;
}
