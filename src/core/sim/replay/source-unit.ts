import { PER_DEGREE } from '../../config/units.js';
import type { Unit } from '../../devices/kind.js';
import { shellWord } from '../../text/shell-word.js';
import { isTemperatureUnit, labelOf, TEMPERATURE_UNITS, type TemperatureUnit } from '../../trace/columns.js';
import { MissingFlag } from '../../trace/missing-flags.js';
import type { Column, Trace } from '../../trace/types.js';
import type { Feedable } from './sensors.js';

export const SOURCE_UNITS = [...TEMPERATURE_UNITS, 'raw'] as const;
/** `raw` is whatever the sensor itself gives. */
export type SourceUnit = (typeof SOURCE_UNITS)[number];

export interface UnitChoice {
  unit: SourceUnit;
  by: 'flag' | 'label' | 'scale' | 'default';
}

export interface UnitQuestion {
  trace: Pick<Trace, 'name' | 'isRecording'>;
  column: Column;
  sensor: Feedable;
  stated: SourceUnit | undefined;
}

/** A reading times `factor`, plus `offset`, is °C. */
export const TO_CELSIUS: Record<TemperatureUnit, { factor: number; offset: number }> = {
  C: { factor: 1, offset: 0 },
  dC: { factor: 1 / PER_DEGREE.dC, offset: 0 },
  mC: { factor: 1 / PER_DEGREE.mC, offset: 0 },
  F: { factor: 5 / 9, offset: -160 / 9 },
  K: { factor: 1, offset: -273.15 },
};

export const SOURCE_NAMES: Record<TemperatureUnit, string> = {
  C: '°C',
  dC: 'tenths of a degree',
  mC: 'millidegrees',
  F: '°F',
  K: 'kelvin',
};

/** In °C: what the warmer readings of a device can be. */
const PLAUSIBLE = { from: -60, to: 250 };
/** In °C. Readings in a fine unit that stay below this are more likely in a coarser one. */
const SUSPICIOUSLY_COLD = 10;
/** In °C. Few devices run hotter, and fewer still never cool below `NEVER_COOL`: such numbers may be °F. */
const HOT = 110;
const NEVER_COOL = 80;
const FAR_TOO_HOT = 150;
const ROOM_IN_FAHRENHEIT = 60;
/** Whole numbers below this are as likely to be tenths from a cold battery. */
const COOL = 20;
/** A trace that was made to test a threshold goes about this far past it. */
const OVERSHOOT = 15;
const KELVIN = { from: 250, to: 420 };

/** What a column's readings look like. Zeros fit every unit, and are left out. */
interface Evidence {
  low: number;
  /** Nine in ten are no higher, so a few wild readings do not count. */
  high: number;
  /** How far from 0 they go, which in the cold is downwards. */
  size: number;
  hasFractions: boolean;
}

/** Gives nothing while there are no readings to tell by. Throws a `MissingFlag` rather than guess. */
export function chooseUnit(question: UnitQuestion, readings: readonly number[]): UnitChoice | undefined {
  const { trace, column, sensor, stated } = question;
  if (stated) return { unit: stated, by: 'flag' };
  const isOwnColumn = column.header === sensor.resource.name;
  if (!sensor.unit || (trace.isRecording && isOwnColumn)) return { unit: 'raw', by: 'default' };

  const evidence = evidenceOf(readings);
  if (!evidence) return undefined;
  const { unit } = column;
  if (isTemperatureUnit(unit) && fits(evidence, unit)) return { unit, by: 'label' };
  if (unit === undefined && column.quantity === 'other' && sensor.isSurelyTemperature) {
    throw unclear(question, evidence, 'is no temperature');
  }
  // The end of a resource's own name is no statement about the trace.
  if (unit === undefined || isOwnColumn) {
    const evident = unitByScale(question, evidence);
    // Where the thresholds disagree with each other, readings that fit some of them are the sensor's own.
    const isRaw = evident !== 'C' && evident !== sensor.unit && sensor.apparentUnits.has(evident);
    return { unit: isRaw ? 'raw' : evident, by: 'scale' };
  }
  if (isTemperatureUnit(unit))
    throw unclear(question, evidence, `is marked as ${SOURCE_NAMES[unit]}, which does not fit`);
  if (!sensor.isSurelyTemperature && fits(evidence, sensor.unit)) return { unit: 'raw', by: 'label' };
  throw unclear(question, evidence, `is in ${unit}, but ${sensor.resource.name} is a temperature`);
}

function evidenceOf(readings: readonly number[]): Evidence | undefined {
  const sorted = Float64Array.from(readings.filter((reading) => reading !== 0)).sort();
  if (sorted.length === 0) return undefined;
  const at = (share: number) => sorted[Math.round(share * (sorted.length - 1))]!;
  const [low, high] = [at(0.05), at(0.9)];
  return {
    low,
    high,
    size: Math.max(Math.abs(high), -at(0.4)),
    hasFractions: sorted.some((reading) => !Number.isInteger(reading)),
  };
}

function fits({ low, high }: Evidence, unit: TemperatureUnit): boolean {
  const celsius = high * TO_CELSIUS[unit].factor + TO_CELSIUS[unit].offset;
  const isTiny = unit === 'mC' && Math.max(high, -low) < PER_DEGREE.mC;
  return celsius >= PLAUSIBLE.from && celsius <= PLAUSIBLE.to && !isTiny;
}

function unitByScale(question: UnitQuestion, evidence: Evidence): Unit {
  const { low, high, size, hasFractions } = evidence;
  const { unit: own, highestSetPoint } = question.sensor;
  const doubt = (either: string, example: SourceUnit) => unclear(question, evidence, `could be in ${either}`, example);

  if (size >= PLAUSIBLE.to * PER_DEGREE.dC) {
    if (!fits(evidence, 'mC')) throw unclear(question, evidence, 'does not look like a temperature');
    if (size < SUSPICIOUSLY_COLD * PER_DEGREE.mC)
      throw doubt('millidegrees, in hundredths, or no temperature at all', 'mC');
    return 'mC';
  }
  if (size >= PLAUSIBLE.to || (own === 'dC' && size >= COOL * PER_DEGREE.dC && !hasFractions)) {
    if (hasFractions && low > KELVIN.from && high < KELVIN.to) throw doubt('kelvin or in tenths of a degree', 'K');
    if (own !== 'dC' && size > FAR_TOO_HOT * PER_DEGREE.dC)
      throw doubt('tenths of a degree, or no temperature at all', 'dC');
    return 'dC';
  }
  if (own === 'dC' && !hasFractions && (size > HOT || size < COOL)) throw doubt('°C or in tenths of a degree', 'dC');
  if (mayBeFahrenheit(evidence, highestSetPoint)) throw doubt('°C or in °F', 'F');
  return 'C';
}

/** Unless it stays close to the last threshold, as a trace does that was made to test it. */
function mayBeFahrenheit({ low, high }: Evidence, highestSetPoint: number): boolean {
  const isTooHot = (high > HOT && low > NEVER_COOL) || (high > FAR_TOO_HOT && low > ROOM_IN_FAHRENHEIT);
  return isTooHot && high > highestSetPoint + OVERSHOOT;
}

function unclear(
  { trace, column, sensor }: UnitQuestion,
  { low, high }: Evidence,
  doubt: string,
  example: SourceUnit = 'raw',
): MissingFlag {
  const range = low === high ? `around ${low}` : `from about ${low} to ${high}`;
  return new MissingFlag(`${trace.name}: column ${labelOf(column)}, with readings ${range}, ${doubt}.`, {
    flag: `--unit ${shellWord(`${sensor.resource.name}=${example}`)}`,
    advice: 'Check that it is the right column, and give its unit: --unit C, dC, mC, F or K, or raw for no conversion.',
  });
}
