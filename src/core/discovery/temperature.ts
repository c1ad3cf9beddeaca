import { evidentUnit, PER_DEGREE } from '../config/units.js';
import type { Unit } from '../devices/kind.js';

/** At or below this, a temperature is a driver's way of saying "invalid". */
const SENTINEL = -100_000;
const MAX_WHOLE_DEGREES = 200;

interface ZoneEvidence {
  type: string | null;
  trips: { type: string | null; raw: number | null }[];
}

export function toCelsius(raw: number | null, unit: Unit = 'mC'): number | null {
  return raw === null || raw <= SENTINEL ? null : raw / PER_DEGREE[unit];
}

/**
 * Mainline kernels report millidegrees, but old vendor kernels use whole degrees or tenths and do not say so.
 * A small number is taken for one of those unless the zone's trips show that it is just cold.
 */
export function guessZoneUnit(raw: number | null, { type, trips }: ZoneEvidence): Unit {
  if (raw === null || raw === 0 || evidentUnit(raw) === 'mC') return 'mC';
  const isOldQualcomm =
    type?.startsWith('tsens_tz_sensor') || trips.some((trip) => trip.type?.startsWith('configurable_'));
  const hasMillidegreeTrip = trips.some((trip) => trip.raw !== null && trip.raw > 0 && evidentUnit(trip.raw) === 'mC');
  if (hasMillidegreeTrip && !isOldQualcomm) return 'mC';
  if (Math.abs(raw) < MAX_WHOLE_DEGREES) return 'C';
  return isOldQualcomm ? 'dC' : 'mC';
}

/** A temperature at which the kernel, the hardware or a config acts. */
export interface Limit {
  /** A trip's type, `max`, `crit` or `emergency` from hwmon, or `threshold` from a config. */
  type: string;
  celsius: number;
}

export function nextLimit(celsius: number | null, limits: readonly Limit[]): Limit | undefined {
  const ahead = limits.filter((limit) => celsius === null || limit.celsius > celsius);
  return ahead.sort((a, b) => a.celsius - b.celsius)[0];
}

/** Whether it guards the hardware. An `active` trip only starts a fan, and a configurable one only wakes a daemon. */
export function isProtective({ type }: Limit): boolean {
  return type !== 'active' && !type.startsWith('configurable_');
}
