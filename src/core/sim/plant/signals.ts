import { commonUnit, PER_DEGREE } from '../../config/units.js';
import { DUTY_UNIT } from '../../devices/kinds/pwm.js';
import { isTemperatureUnit } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { unitsPerMhz } from './effects.js';
import { mean, quantile } from './series.js';

export const SIGNALS = ['temperature', 'load', 'frequency', 'power', 'fan'] as const;
export type Signal = (typeof SIGNALS)[number];

const LOAD_AVERAGE = /load[\s_]?(1|5|15|avg|average)(m|min)?$/i;

const MHZ_PER: Record<string, number> = { Hz: 1e-6, kHz: 1e-3, MHz: 1, GHz: 1000 };
const WATTS_PER: Record<string, number> = { uW: 1e-6, mW: 1e-3, W: 1 };
const MOST_GHZ = 10;
const MOST_WATTS = 600;
const FULL_DUTY = 255;
/** A load without a unit that never passes this is a fraction. */
const MOST_FRACTION = 1.05;
const PLAUSIBLE_CELSIUS = { least: -100, most: 250 };
const ZERO_CELSIUS_KELVIN = 273.15;

/** To °C, MHz, W, or a share from 0 to 1. A missing unit is judged by size, and a value that cannot be true is a gap. */
export function normalise(signal: Signal, column: Column, values: number[]): number[] {
  const { unit = '', name } = column;
  const top = quantile(values, 1);
  const typical = quantile(values, 0.5);
  const positive = (factor: number) => values.map((value) => (value > 0 ? value * factor : NaN));
  const shareOf = (full: number) => values.map((value) => (value >= 0 ? Math.min(1, value / full) : NaN));

  switch (signal) {
    case 'temperature':
      return values
        .map(toCelsius(column, typical))
        .map((celsius) => (celsius > PLAUSIBLE_CELSIUS.least && celsius < PLAUSIBLE_CELSIUS.most ? celsius : NaN));
    case 'frequency':
      return positive(MHZ_PER[unit] ?? (top < MOST_GHZ ? MHZ_PER.GHz! : 1 / unitsPerMhz(top)));
    case 'power':
      return positive(WATTS_PER[unit] ?? [1, 1e-3].find((factor) => top * factor < MOST_WATTS) ?? 1e-6);
    case 'load':
      // A load average counts tasks, and the number of cores is not known, so the busiest part counts as full.
      if (isLoadAverage(column)) return shareOf(quantile(values, 0.9) || 1);
      return shareOf(unit !== '%' && top <= MOST_FRACTION ? 1 : 100);
    case 'fan':
      if (unit === '%') return shareOf(100);
      return shareOf(unit === DUTY_UNIT || /pwm/i.test(name) ? FULL_DUTY : top || 1);
  }
}

export function isLoadAverage({ name, unit }: Column): boolean {
  return unit === undefined && LOAD_AVERAGE.test(name);
}

function toCelsius({ unit: stated }: Column, typical: number): (value: number) => number {
  const unit = isTemperatureUnit(stated) ? stated : (commonUnit([typical]) ?? 'C');
  if (unit === 'F') return (value) => ((value - 32) * 5) / 9;
  if (unit === 'K') return (value) => value - ZERO_CELSIUS_KELVIN;
  return (value) => value / PER_DEGREE[unit];
}

export type SignalColumns = Partial<Record<Signal, Column[]>>;

/** Reads a whole trace. `valuesOf` gives each of the columns as it is written. */
export async function readColumns(trace: Trace, wanted: Column[]) {
  const columns = [...new Set(wanted)];
  const times: number[] = [];
  const raw = columns.map((): number[] => []);
  const { notices } = await trace.read(columns, (t, values) => {
    times.push(t);
    raw.forEach((series, slot) => series.push(values[slot]!));
  });
  return { times, notices, valuesOf: (column: Column) => raw[columns.indexOf(column)]! };
}

/** Each signal is the mean of its columns. One without any reading is left out. */
export function signalsOf(chosen: SignalColumns, valuesOf: (column: Column) => number[]) {
  const signals: Partial<Record<Signal, number[]>> = {};
  for (const signal of SIGNALS) {
    const parts = (chosen[signal] ?? [])
      .map((column) => normalise(signal, column, valuesOf(column)))
      .filter((values) => values.some(Number.isFinite));
    // A core that is switched off has no reading, and does no work.
    const ofRow = (values: number[]) =>
      signal === 'load' && values.some(Number.isFinite) ? mean(values.map((load) => load || 0)) : mean(values);
    const [first] = parts;
    if (first)
      signals[signal] = parts.length > 1 ? first.map((_, row) => ofRow(parts.map((part) => part[row]!))) : first;
  }
  return signals;
}
