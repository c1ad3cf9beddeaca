import { CR, LF } from './bytes.js';
import { asciiCompatible } from './encoding.js';
import { type Chunks, type ByteSource, openInput, peek } from './input.js';
import { jsonKeys, jsonLinesAsTable } from './json-lines.js';
import { findLayout, type Layout } from './layout.js';
import { refuseOtherFormats } from './not-a-table.js';
import { findRowFilter } from './row-filter.js';
import { RowReader, wholeLines } from './rows.js';
import { lineTooLong } from './sample.js';
import { MAX_LINE_BYTES } from './limits.js';
import { looksLikeSonyLog } from './sony-log.js';
import { sonyLogAsTable } from './sony-table.js';
import { findLoop, loopAsTable } from './stamp-lines.js';
import { findTime } from './time-column.js';
import type { Trace, TraceOptions } from './types.js';

/** Every recording by `thermonitor` has this column, and starts its rows with an ISO 8601 time. */
const RECORDING_MARK = 'cpu load [%]';
/** How much of a file is looked at before its rows are read. */
const HEAD_BYTES = 128 * 1024;
const PREVIEW_ROWS = 500;
const PREVIEW_PIECE = 4096;
const FEWEST_HEAD_LINES = 4;
const SONY_SIGNATURE_BYTES = 13;

interface Text {
  /** The first whole lines. */
  head: Buffer;
  lastLine: Buffer | undefined;
  chunks: Chunks;
  /** Lines at the top that the user's file does not have. */
  addedLines: number;
}

/**
 * Opens a log of readings: a file, or standard input for `-`. Throws a `UserError` for what is not a table.
 *
 *     const trace = await openTrace('log.csv');
 *     const columns = [findColumn(trace, 'temp')];
 *     const { notices } = await trace.read(columns, (t, values) => console.log(t, values[0]));
 */
export async function openTrace(path: string, options: TraceOptions = {}): Promise<Trace> {
  const input = await openInput(path);
  try {
    const text = await tableText(input, options);
    const layout = findLayout(input.name, text.head, text.lastLine);
    layout.start = { offset: layout.start.offset, line: layout.start.line - text.addedLines };
    return traceOf(input, text, layout, options);
  } catch (error) {
    input.close();
    throw error;
  }
}

function traceOf(input: ByteSource, { head, chunks }: Text, layout: Layout, options: TraceOptions): Trace {
  const time = findTime(layout, options);
  for (const cell of time.cells) layout.columns[cell]!.kind = 'time';
  const filter = findRowFilter(layout, options);
  let reader: RowReader | undefined;
  return {
    name: input.name,
    columns: layout.columns,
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
      for (let at = layout.start.offset; at < head.length && previewer.rows < PREVIEW_ROWS; at += PREVIEW_PIECE) {
        previewer.push(head.subarray(at, at + PREVIEW_PIECE));
      }
      return readings;
    },

    async read(columns, onRow, onProgress) {
      reader = new RowReader(layout, time.newClock(), filter, columns, onRow);
      let toSkip = layout.start.offset;
      try {
        for await (const chunk of chunks) {
          reader.push(chunk.subarray(toSkip));
          toSkip = Math.max(0, toSkip - chunk.length);
          await onProgress?.({ rows: reader.rows, fraction: input.fractionRead() });
        }
      } finally {
        input.close();
      }
      const report = reader.finish();
      return { ...report, notices: [...layout.notices, ...time.notices, ...report.notices] };
    },
  };
}

function isRecording({ columns }: Layout): boolean {
  return /^[\d-]+T/.test(columns[0]!.example) && columns.some(({ header }) => header === RECORDING_MARK);
}

/** Brings every format to one: lines of delimited text. */
async function tableText({ name, chunks, tail }: ByteSource, { step }: TraceOptions): Promise<Text> {
  const stored = await peek(chunks, ({ length }) => length >= SONY_SIGNATURE_BYTES);
  if (looksLikeSonyLog(stored.start)) {
    return { ...(await headOf(name, sonyLogAsTable(name, stored.chunks))), addedLines: 1 };
  }
  const text = await headOf(name, asciiCompatible(stored.chunks), tail);
  const keys = jsonKeys(text.head);
  if (keys) return { ...(await headOf(name, jsonLinesAsTable(name, text.chunks, keys))), addedLines: 1 };
  refuseOtherFormats(name, text.head);
  const loop = step === undefined ? findLoop(text.head) : undefined;
  return loop ? headOf(name, loopAsTable(name, text.chunks, loop)) : text;
}

async function headOf(name: string, source: Chunks, tail?: Buffer): Promise<Text> {
  const { start, isWhole, chunks } = await peek(source, isEnoughToJudge);
  // The same part is judged however the bytes arrive, from a file or through a pipe.
  const fixedPart = wholeLines(start.subarray(0, HEAD_BYTES));
  const everything = isWhole ? Buffer.concat([start, Buffer.of(LF)]) : wholeLines(start);
  const head = start.length > HEAD_BYTES && countLines(fixedPart) >= FEWEST_HEAD_LINES ? fixedPart : everything;
  const lines = countLines(head);
  if (lines < FEWEST_HEAD_LINES && start.length - wholeLines(start).length > MAX_LINE_BYTES) {
    refuseOtherFormats(name, start);
    throw lineTooLong(name, isWhole ? lines : lines + 1);
  }
  return { head, lastLine: lastLineOf(isWhole ? start : tail), chunks, addedLines: 0 };
}

/** A recording says what it holds in its header, so one that is still being made can be followed as it grows. */
function isEnoughToJudge(start: Buffer): boolean {
  if (start.length > MAX_LINE_BYTES * FEWEST_HEAD_LINES) return true;
  const hasLines = countLines(start) >= FEWEST_HEAD_LINES;
  return hasLines && (start.length > HEAD_BYTES || start.includes(RECORDING_MARK));
}

/** Counts no further than is needed. */
function countLines(bytes: Buffer): number {
  const lineBreak = bytes.includes(LF) ? LF : CR;
  let lines = 0;
  for (let at = bytes.indexOf(lineBreak); at >= 0 && lines < FEWEST_HEAD_LINES; at = bytes.indexOf(lineBreak, at + 1)) {
    lines++;
  }
  return lines;
}

function lastLineOf(bytes: Buffer | undefined): Buffer | undefined {
  if (!bytes) return undefined;
  const text = bytes.toString('latin1').trimEnd();
  const start = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
  return Buffer.from(`${text.slice(start)}\n`, 'latin1');
}
