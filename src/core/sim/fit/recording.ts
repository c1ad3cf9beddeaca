import { UserError } from '../../errors.js';
import { findColumn, listColumns } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { correlation, mean, quantile, withoutGaps } from '../plant/series.js';
import { guessColumns, readSignals, type Signal, type SignalColumns, SIGNALS } from '../plant/signals.js';

/** In °C, MHz, W and shares from 0 to 1. Only the temperature has gaps, as NaN. */
export interface Series {
  times: number[];
  temperature: number[];
  load?: number[];
  frequency?: number[];
  power?: number[];
  fan?: number[];
}

export interface Recording {
  name: string;
  series: Series;
  columns: SignalColumns;
  notices: string[];
}

/** For each signal, the columns that the user named. `none` leaves it out. */
export type ColumnChoices = Partial<Record<Signal, string[]>>;

/** A pause this long, in seconds and in usual steps, hides what the device did. */
const PAUSE = { seconds: 60, steps: 30 };
/** A duty and a speed that go together at least this closely belong to one fan. */
const SAME_FAN = 0.8;

export async function readRecording(trace: Trace, choices: ColumnChoices): Promise<Recording> {
  const choose = (signal: Signal): Column[] =>
    choices[signal]?.filter((name) => name !== 'none').map((name) => findColumn(trace, name)) ??
    guessColumns(trace, signal);
  const chosen: SignalColumns = Object.fromEntries(SIGNALS.map((signal) => [signal, choose(signal)]));
  const tachometers = chosen.fan!.length > 0 ? trace.columns.filter(({ unit }) => unit === 'rpm') : [];
  const { times, signals, notices, others: speeds } = await readSignals(trace, chosen, tachometers);
  if (signals.fan && isInverted(signals.fan, speeds)) {
    signals.fan = signals.fan.map((duty) => 1 - duty);
    notices.push('The fan slows down as its duty rises, so it is taken to be inverted. Its pwm needs inverted="true".');
  }

  const { temperature, ...inputs } = signals;
  const lacking = (what: string, next: string) =>
    new UserError(`${trace.name} has no readings of ${what}.`, {
      hint: `${next} Its columns are:\n${listColumns(trace.columns)}`,
    });
  if (!temperature) throw lacking('a temperature', 'Name its column with --temperature.');
  if (!(inputs.load ?? inputs.frequency ?? inputs.power)) {
    const next = 'Name a column with --load, --frequency or --power, or record with "thermanager thermonitor".';
    throw lacking('load, frequency or power, so nothing says what heated the device', next);
  }

  const filled = Object.fromEntries(Object.entries(inputs).map(([signal, values]) => [signal, withoutGaps(values)]));
  const [start, end] = longestStretch(times);
  if (end - start < times.length)
    notices.push(`The recording pauses, so only its longest stretch is used: rows ${start + 1} to ${end}.`);
  return {
    name: trace.name,
    series: mapSeries({ times, temperature, ...filled }, (values) => values.slice(start, end)),
    columns: Object.fromEntries(SIGNALS.filter((signal) => signals[signal]).map((signal) => [signal, chosen[signal]])),
    notices,
  };
}

/** Judged by the tachometer that follows the duty most closely, either way. */
function isInverted(duties: number[], speeds: number[][]): boolean {
  const fits = speeds.map((rpm) => correlation(duties, rpm) || 0);
  return -Math.min(...fits) > Math.max(SAME_FAN, ...fits);
}

export function mapSeries(series: Series, change: (values: number[]) => number[]): Series {
  const entries = Object.entries(series) as [string, number[] | undefined][];
  return { ...series, ...Object.fromEntries(entries.map(([name, values]) => [name, values && change(values)])) };
}

/** Averages neighbouring rows, until there are no more than `most`. */
export function thinned(series: Series, most: number): Series {
  const size = Math.ceil(series.times.length / most);
  if (size <= 1) return series;
  const length = Math.floor(series.times.length / size);
  return mapSeries(series, (values) =>
    Array.from({ length }, (_, index) => mean(values.slice(index * size, (index + 1) * size))),
  );
}

function longestStretch(times: number[]): [number, number] {
  const steps = times.slice(1).map((time, row) => time - times[row]!);
  const usual = quantile(
    steps.filter((step) => step > 0),
    0.5,
  );
  const pause = Math.max(PAUSE.seconds, PAUSE.steps * usual);
  const edges = [0, ...steps.flatMap((step, row) => (step > pause ? row + 1 : [])), times.length];
  const stretches = edges.slice(1).map((end, index): [number, number] => [edges[index]!, end]);
  return stretches.reduce((best, next) => (next[1] - next[0] > best[1] - best[0] ? next : best));
}

/** For each signal that was found, the headers of its columns. */
export function describeColumns({ columns }: Recording): Record<string, string[]> {
  const nameOf = ({ header, index }: Column) => header || `#${index + 1}`;
  return Object.fromEntries(Object.entries(columns).map(([signal, list]) => [signal, list.map(nameOf)]));
}
