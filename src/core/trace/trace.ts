import { DeviceWatch } from './devices/device-watch.js';
import { findTurns, spreadDevices, type TimedTable } from './devices/index.js';
import { RhythmWatch } from './devices/rhythm-watch.js';
import { type ByteSource, openInput } from './input.js';
import type { Layout, Table } from './layout.js';
import { askAll, type MissingFlag, orAsk } from './missing-flags.js';
import { findRowFilter } from './row-filter.js';
import { RowReader } from './rows.js';
import { openTable, RECORDING_MARK } from './table.js';
import { findTime, steppedTime } from './time-column.js';
import type { RowHandler, Trace, TraceOptions } from './types.js';

const PREVIEW_ROWS = 500;
const PREVIEW_PIECE = 4096;

/**
 * Opens a log of readings: a file, or standard input for `-`. Throws a `UserError` for what is no such log.
 *
 *     const trace = await openTrace('log.csv');
 *     const columns = [findColumn(trace, 'temp')];
 *     const { notices } = await trace.read(columns, (t, values) => console.log(t, values[0]));
 */
export async function openTrace(path: string, options: TraceOptions = {}): Promise<Trace> {
  const input = await openInput(path);
  try {
    const opened = await openTable(input, options);
    const questions: MissingFlag[] = [];
    const timed = withTime(opened, options, questions);
    const looksForTurns = opened.turns !== 'never' && options.where === undefined;
    const turns = looksForTurns
      ? orAsk(questions, () => findTurns(timed, opened.turns === 'usual', options.devices))
      : undefined;
    if (!turns) {
      const mayTurnLater = looksForTurns && opened.turns === 'usual';
      const watches = mayTurnLater ? RhythmWatch.of(opened.layout, timed.hasTime) : [];
      return traceOf(input, opened.format, timed, options, questions, watches);
    }

    const spread = await spreadDevices(timed, turns, opened.format);
    // Its time is already in seconds. Without one, the question has been asked of the table that it was made from.
    return traceOf(input, opened.format, withTime(spread, { step: options.step }, []), options, questions);
  } catch (error) {
    input.close();
    throw error;
  }
}

/** Where the time is in doubt, the rows are counted instead, so that the other doubts can be found too. */
function withTime(table: Table, options: TraceOptions, questions: MissingFlag[]): TimedTable {
  const { layout } = table;
  const found = orAsk(questions, () => findTime(layout, options));
  const time = found ?? steppedTime(layout, 1);
  for (const cell of time.cells) layout.columns[cell]!.kind = 'time';
  return { table, time, hasTime: found !== undefined && options.step === undefined };
}

function traceOf(
  input: ByteSource,
  format: string,
  { table, time }: TimedTable,
  options: TraceOptions,
  questions: MissingFlag[],
  rhythmWatches: RhythmWatch[] = [],
): Trace {
  const { layout, head, chunks } = table;
  const filter = findRowFilter(layout, options);
  const notices = [...layout.notices, ...time.notices];
  let reader: RowReader | undefined;
  return {
    name: input.name,
    format,
    columns: layout.columns,
    notices,
    questions,
    isRecording: isRecording(layout),
    suspectedDevices: layout.suspectedDevices,
    hasNewsOf: (columns) => reader!.hasNewsOf(columns),
    get line() {
      return reader?.line ?? layout.start.line;
    },
    close: () => input.close(),

    preview(columns) {
      const readings = columns.map((): number[] => []);
      const previewer = new RowReader(layout, time.newClock(), filter, columns, (_, values) => {
        values.forEach((value, slot) => Number.isNaN(value) || readings[slot]!.push(value));
      });
      orAsk(questions, () => {
        for (let at = layout.start.offset; at < head.length && previewer.rows < PREVIEW_ROWS; at += PREVIEW_PIECE) {
          previewer.push(head.subarray(at, at + PREVIEW_PIECE));
        }
      });
      return readings;
    },

    async read(columns, onRow, onProgress) {
      const clock = time.newClock();
      const watches = filter || options.devices ? [] : [...DeviceWatch.of(layout), ...rhythmWatches];
      const onWatchedRow: RowHandler = (t, values) => {
        for (const watch of watches) watch.see(reader!.row, clock.seconds, reader!.line);
        onRow(t, values);
      };
      reader = new RowReader(layout, clock, filter, columns, watches.length > 0 ? onWatchedRow : onRow);
      let toSkip = layout.start.offset;
      try {
        askAll(questions);
        for await (const chunk of chunks) {
          reader.push(chunk.subarray(toSkip));
          toSkip = Math.max(0, toSkip - chunk.length);
          await onProgress?.({ rows: reader.rows, fraction: input.fractionRead() });
        }
      } finally {
        input.close();
      }
      const report = reader.finish();
      return { ...report, notices: [...notices, ...report.notices] };
    },
  };
}

function isRecording({ columns }: Layout): boolean {
  return /^[\d-]+T/.test(columns[0]!.example) && columns.some(({ header }) => header === RECORDING_MARK);
}
