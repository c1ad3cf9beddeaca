import type { InputResource } from '../config/types.js';
import { UserError } from '../base/errors.js';
import type { ConfigMonitor } from './config-monitor.js';
import { type Cell, FORMATS, type RecordingFormat } from './formats.js';
import { dropTornRecord, existingSize, openForAppending, type RecordingFile, readPart } from './recording-file.js';
import { type Sample, withoutControlCharacters } from './sampler.js';
import type { Tick } from './ticks.js';

const TIME = 'time';
/** Its presence marks a file as one of our recordings. */
const LOAD = 'cpu load [%]';
const MAX_LINE_BYTES = 1024 * 1024;

export interface RecordingOptions {
  format: RecordingFormat;
  /** A file to start or to add to, or somewhere to stream to. */
  to: string | RecordingFile;
  monitor?: ConfigMonitor;
  notice: (text: string) => void;
}

/** Writes a row for each sample. The columns are fixed by the first one, or by the file that is added to. */
export async function record(samples: AsyncIterable<Sample & Tick>, options: RecordingOptions): Promise<void> {
  const inputs = inputsByName(options.monitor);
  let target: { output: RecordingFile; columns: string[] } | undefined;
  const reported = new Set<string>();
  try {
    for await (const sample of samples) {
      const cells = cellsOf(sample, inputs);
      target ??= open([...cells.keys()], options);
      const { output, columns } = target;
      const row = columns.map((name) => cells.get(name) ?? null);
      output.write(options.format.row(columns, row));

      for (const name of columns) cells.delete(name);
      for (const name of cells.keys()) {
        if (!reported.has(name)) options.notice(`"${name}" appeared after the start, so it has no column.`);
        reported.add(name);
      }
    }
  } finally {
    target?.output.close();
  }
}

function inputsByName(monitor: ConfigMonitor | undefined): Map<string, InputResource> {
  const clash = monitor?.inputs.find(({ name }) => name === TIME || name === LOAD);
  if (monitor && clash) {
    const place = `${monitor.config.source.file}:${clash.element.line}`;
    throw new UserError(`${place}: the sensor "${clash.name}" has the name of a column that every recording has.`, {
      hint: 'Rename the resource, or record without the config.',
    });
  }
  return new Map(monitor?.inputs.map((input) => [input.name, input]));
}

function cellsOf(
  { time, load, sensors, readings }: Sample & Tick,
  inputs: Map<string, InputResource>,
): Map<string, Cell> {
  const rounded = (value: number | null, decimals: number) => (value === null ? null : Number(value.toFixed(decimals)));
  const cells = new Map<string, Cell>([[TIME, new Date(time).toISOString()]]);
  for (const { name, raw, reading, asleep } of sensors) {
    const input = inputs.get(name);
    // A replay would take an empty cell, or one below the sensor's `min`, for a loss.
    if (input) cells.set(withoutControlCharacters(name), asleep ? Math.max(reading!, input.min ?? -Infinity) : raw);
  }
  for (const { name, channel, value } of readings) {
    const column = `${name} [${channel.unit}]`;
    if (!cells.has(column)) cells.set(column, rounded(value, 3));
  }
  return cells.set(LOAD, rounded(load, 1));
}

function open(
  wanted: string[],
  { format, to, notice }: RecordingOptions,
): { output: RecordingFile; columns: string[] } {
  if (typeof to !== 'string' || existingSize(to) === 0) {
    const output = typeof to === 'string' ? openForAppending(to) : to;
    output.write(format.header(wanted));
    if (typeof to === 'string') notice(`Recording to ${to}.`);
    return { output, columns: wanted };
  }
  const columns = existingColumns(to, format, wanted);
  const unfinished = unfinishedLine(to);
  // Left in the file, the 4 of a 45000 that was cut short would pass for a reading.
  const isTorn = format.isTornRow(unfinished.toString(), columns);
  if (isTorn) dropTornRecord(to, unfinished.length, notice);
  const output = openForAppending(to);
  if (unfinished.length > 0 && !isTorn) output.write('\n');
  notice(`Adding to the recording ${to}.`);
  return { output, columns };
}

/** What follows the last newline. */
function unfinishedLine(file: string): Buffer {
  const end = readPart(file, Math.max(0, existingSize(file) - MAX_LINE_BYTES), MAX_LINE_BYTES);
  return end.subarray(end.lastIndexOf('\n') + 1);
}

/** A file may be added to if it has a column for everything. Those of sensors that are now absent stay empty. */
function existingColumns(file: string, format: RecordingFormat, wanted: string[]): string[] {
  const [firstLine = ''] = new TextDecoder().decode(readPart(file, 0, MAX_LINE_BYTES)).split(/\r?\n/, 1);
  const isOurs = (columns: string[]) => columns[0] === TIME && columns.includes(LOAD);
  const refusal = (reason: string, hint = 'Name another file with --output.') =>
    new UserError(`${file} was left as it is: ${reason}.`, { hint });

  const columns = format.columnsOf(firstLine);
  if (!isOurs(columns)) {
    const other = Object.entries(FORMATS).find(([, each]) => isOurs(each.columnsOf(firstLine)));
    if (!other) throw refusal('it already exists, and is not a recording');
    throw refusal(`it is a recording in ${other[1].title}`, `Add to it with --format ${other[0]}.`);
  }
  const missing = wanted.find((name) => !columns.includes(name));
  if (missing !== undefined) throw refusal(`it is a recording with other columns, and has none for "${missing}"`);
  return columns;
}
