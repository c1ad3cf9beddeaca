import { UserError } from '../../base/errors.js';
import { labelOf, listColumns } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import { correlation, mean, quantile, withoutGaps, spreadOf } from '../plant/series.js';
import { readColumns, type SignalColumns, SIGNALS, signalsOf } from '../plant/signals.js';
import { chooseColumns, type ColumnChoices } from './choose-columns.js';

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
  part: 'cpu' | 'gpu';
  series: Series;
  /** Whether the series is only the longest stretch between pauses. */
  isCut: boolean;
  columns: SignalColumns;
  notices: string[];
}

/** A pause this long, in seconds and in usual steps, hides what the device did. */
const PAUSE = { seconds: 60, steps: 30 };
/** A duty and a speed that go together at least this closely belong to one fan. */
const SAME_FAN = 0.8;
const INVERTED = 'The fan slows down as its duty rises, so it is taken to be inverted. Its pwm needs inverted="true".';
/** A column in percent without a name is taken for the load if the power follows it this closely. */
const FOLLOWS_POWER = 0.7;
const AS_CLOSELY = 0.05;
/** A GPU goes before the CPU if its temperature moves this many times as far. */
const GPU_FIRST = 1.5;

/** The log as that of the processor that it most likely tells of. */
export async function readRecording(trace: Trace, choices: ColumnChoices): Promise<Recording> {
  return (await readRecordings(trace, choices))[0]!;
}

/** The log as that of each processor with a temperature and an input, the one that moves most first. At least one. */
export async function readRecordings(trace: Trace, choices: ColumnChoices): Promise<Recording[]> {
  const readings = chooseColumns(trace, choices);
  const hasFan = readings.some(({ columns }) => columns.fan.length > 0);
  const tachometers = hasFan ? trace.columns.filter(({ unit }) => unit === 'rpm') : [];
  const unnamed = choices.load ? [] : trace.columns.filter(({ name, unit }) => name === '' && unit === '%');
  const wanted = [...readings.flatMap(({ columns }) => Object.values(columns).flat()), ...tachometers, ...unnamed];
  const { times, notices, valuesOf } = await readColumns(trace, wanted);

  const all = readings.map(({ processor, columns: guessed }) => {
    const load = guessed.load.length > 0 ? guessed.load : loadAmong(unnamed, guessed.power, valuesOf);
    const columns = { ...guessed, load };
    return { part: processor.part, columns, signals: signalsOf(columns, valuesOf) };
  });
  const warm = all.filter(({ signals }) => signals.temperature);
  const usable = warm.filter(({ signals }) => signals.load ?? signals.frequency ?? signals.power);
  if (warm.length === 0) throw lacking(trace, 'a temperature', 'Name its column with --temperature.');
  if (usable.length === 0) {
    const next = 'Name a column with --load, --frequency or --power, or record with "thermanager thermonitor".';
    const heated = labelOf(warm[0]!.columns.temperature[0]!);
    throw lacking(trace, `load, frequency or power, so nothing says what heated ${heated}`, next);
  }

  const [start, end] = longestStretch(times);
  const isCut = end - start < times.length;
  if (isCut) notices.push(`The recording pauses, so only its longest stretch is used: rows ${start + 1} to ${end}.`);
  const recordings = usable.map(({ part, columns, signals: { temperature, ...inputs } }): Recording => {
    const inverted = inputs.fan && isInverted(inputs.fan, tachometers.map(valuesOf));
    if (inverted) inputs.fan = inputs.fan!.map((duty) => 1 - duty);
    const filled = Object.fromEntries(Object.entries(inputs).map(([signal, values]) => [signal, withoutGaps(values)]));
    const series = mapSeries({ times, temperature: temperature!, ...filled }, (values) => values.slice(start, end));
    return {
      name: trace.name,
      part,
      series,
      isCut,
      columns: Object.fromEntries(
        SIGNALS.filter((signal) => series[signal]).map((signal) => [signal, columns[signal]]),
      ),
      notices: inverted ? [...notices, INVERTED] : notices,
    };
  });
  const movement = ({ part, series }: Recording) =>
    (spreadOf(series.temperature) || 0) / (part === 'gpu' ? GPU_FIRST : 1);
  return recordings.sort((a, b) => movement(b) - movement(a));
}

function lacking(trace: Trace, what: string, next: string): UserError {
  return new UserError(`${trace.name} has no readings of ${what}.`, {
    hint: `${next} Its columns are:\n${listColumns(trace.columns)}`,
  });
}

/** Without a header, only the power tells a load from a fan's duty or the share of memory in use. */
function loadAmong(unnamed: Column[], [power]: Column[], valuesOf: (column: Column) => number[]): Column[] {
  const fits = unnamed.map((column) => (power && correlation(valuesOf(column), valuesOf(power))) || 0);
  // nvidia-smi's users ask for the GPU's load before the memory's, and both follow the power.
  return unnamed
    .filter((_, index) => fits[index]! >= Math.max(FOLLOWS_POWER, Math.max(...fits) - AS_CLOSELY))
    .slice(0, 1);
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
