import { commonUnit, PER_DEGREE } from '../../config/units.js';
import { DUTY_UNIT } from '../../devices/kinds/pwm.js';
import { isTemperatureUnit, looksLikeTemperature } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { unitsPerMhz } from './effects.js';
import { mean, quantile } from './series.js';

export const SIGNALS = ['temperature', 'load', 'frequency', 'power', 'fan'] as const;
export type Signal = (typeof SIGNALS)[number];

/** Columns about something other than the processor. */
const OTHER_PART =
  /gpu|mem|ram\b|swap|page|disk|drive|nvme|batt|\bbat\d|bus\b|ring|agent|npu|dmc|ddr|video|tjmax|limit/i;
const WHOLE = /total|avg|average|overall|package|tctl|^cpu[\s_]?(load|usage|util)/i;
const PROCESSOR = /cpu|core|soc|pkg|k10temp|arm|big/i;
const LOAD_AVERAGE = /load[\s_]?(1|5|15|avg|average)(m|min)?$/i;

const FITS: Record<Signal, (column: Column) => boolean> = {
  temperature: looksLikeTemperature,
  load: ({ name, unit }) => (unit ?? '%') === '%' && /(?<!down|up|pay)load|usage|util|busy|^cpu$/i.test(name),
  frequency: ({ name, unit }) => (unit ? unit.endsWith('Hz') : /freq|clock|clk|[mkg]hz/i.test(name)),
  power: ({ name, unit }) => (unit ? unit.endsWith('W') : /^m?w$|power|watt/i.test(name)),
  fan: ({ name, unit }) => (unit && unit !== '%' ? unit === DUTY_UNIT || unit === 'rpm' : /fan|pwm|rpm/i.test(name)),
};

/** The columns that most likely hold a signal. Several are to be averaged, as the loads of single cores are. */
export function guessColumns(trace: Trace, signal: Signal): Column[] {
  // In our own recordings, the columns without a unit are the raw readings of a config's sensors.
  const fits = (column: Column) =>
    trace.isRecording && column.unit === undefined ? signal === 'temperature' : FITS[signal](column);
  const candidates = trace.columns.filter(
    (column) => column.kind === 'number' && fits(column) && !OTHER_PART.test(column.header),
  );
  const preferring = (columns: Column[], test: (column: Column) => boolean) =>
    columns.some(test) ? columns.filter(test) : columns;
  const named = (pattern: RegExp) => (column: Column) => pattern.test(column.header);
  const best = preferring(preferring(candidates, named(WHOLE)), named(PROCESSOR));

  switch (signal) {
    case 'temperature':
    case 'power':
      return highest(trace, best, signal);
    case 'fan':
      return preferring(candidates, named(/pwm/i)).slice(0, 1);
    case 'load':
      return best.some(named(LOAD_AVERAGE)) ? preferring(best, (each) => !named(LOAD_AVERAGE)(each)).slice(0, 1) : best;
    case 'frequency':
      return best;
  }
}

function highest(trace: Trace, columns: Column[], signal: Signal): Column[] {
  const means = trace.preview(columns).map((values, index) => mean(normalise(signal, columns[index]!, values)) || 0);
  return columns.length > 0 ? [columns[means.indexOf(Math.max(...means))]!] : [];
}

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

/** Reads a whole trace. Each signal is the mean of its columns. The `others` come as they are written. */
export async function readSignals(trace: Trace, chosen: SignalColumns, others: Column[] = []) {
  const columns = [...new Set([...Object.values(chosen).flat(), ...others])];
  const times: number[] = [];
  const raw = columns.map((): number[] => []);
  const { notices } = await trace.read(columns, (t, values) => {
    times.push(t);
    raw.forEach((series, slot) => series.push(values[slot]!));
  });

  const signals: Partial<Record<Signal, number[]>> = {};
  for (const signal of SIGNALS) {
    const parts = (chosen[signal] ?? []).map((column) => normalise(signal, column, raw[columns.indexOf(column)]!));
    const series = parts.length > 1 ? times.map((_, row) => mean(parts.map((part) => part[row]!))) : parts[0];
    if (series?.some(Number.isFinite)) signals[signal] = series;
  }
  return { times, signals, notices, others: others.map((column) => raw[columns.indexOf(column)]!) };
}
