import { type ByteSource, openInput } from './input.js';
import type { Layout, Table } from './layout.js';
import { askAll, type MissingFlag, orAsk } from './missing-flags.js';
import { findRowFilter } from './row-filter.js';
import { RowReader } from './rows.js';
import { openTable, RECORDING_MARK } from './table.js';
import { findTime, steppedTime } from './time-column.js';
import type { Trace, TraceOptions } from './types.js';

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
    const table = await openTable(input, options);
    return traceOf(input, table.format, table, options);
  } catch (error) {
    input.close();
    throw error;
  }
}

function traceOf(input: ByteSource, format: string, { layout, head, chunks }: Table, options: TraceOptions): Trace {
  const questions: MissingFlag[] = [];
  const time = orAsk(questions, () => findTime(layout, options)) ?? steppedTime(layout, 1);
  for (const cell of time.cells) layout.columns[cell]!.kind = 'time';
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
      reader = new RowReader(layout, time.newClock(), filter, columns, onRow);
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
