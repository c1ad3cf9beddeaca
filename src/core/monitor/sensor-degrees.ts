import type { ShownUnit } from '../config/shown-units.js';
import { PER_DEGREE } from '../config/units.js';
import type { Limit } from '../discovery/temperature.js';
import type { SensorReading } from './config-monitor.js';

/** A number in a config sensor's own unit, in °C. Where the sensor has no unit it stays as it is. */
export function inDegrees(value: number, { unit }: SensorReading): number {
  return value / PER_DEGREE[unit ?? 'C'];
}

export function shownUnitOf(sensor: SensorReading | undefined): ShownUnit | undefined {
  return sensor?.rpm ? 'rpm' : (sensor?.unit ?? undefined);
}

export function thresholdLimits(sensor: SensorReading): Limit[] {
  if (sensor.unit === null) return [];
  return sensor.thresholds.map((threshold) => ({ type: 'threshold', celsius: inDegrees(threshold, sensor) }));
}
