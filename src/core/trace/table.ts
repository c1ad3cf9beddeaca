import { Readable } from 'node:stream';
import { UserError } from '../base/errors.js';
import { CR, LF } from './bytes.js';
import { asciiCompatible } from './encoding.js';
import { formatAsTable, recognise } from './formats/index.js';
import { describeNvidiaQuery, NVIDIA_QUERY } from './formats/nvidia-query.js';
import { type ByteSource, type Chunks, peek, type Peeked } from './input.js';
import { jsonKeys, jsonLinesAsTable } from './json-lines.js';
import { findLayout, type Layout, type Table } from './layout.js';
import { MAX_LINE_BYTES } from './limits.js';
import { rewriteLines } from './lines.js';
import { withoutNoise } from './noise.js';
import { refuseOtherFormats } from './not-a-table.js';
import { wholeLines } from './rows.js';
import { lineTooLong } from './sample.js';
import { looksLikeSonyLog } from './sony-log.js';
import { sonyLogAsTable } from './sony-table.js';
import { findLoop, loopAsTable } from './stamp-lines.js';
import type { TraceOptions } from './types.js';

/** Every recording by `thermonitor` has this column, and starts its rows with an ISO 8601 time. */
export const RECORDING_MARK = 'cpu load [%]';
/** How much of a file is looked at before its rows are read. */
const HEAD_BYTES = 128 * 1024;
const FEWEST_HEAD_LINES = 4;
const SONY_SIGNATURE_BYTES = 13;
const COLOUR_CODE = '\x1b[';

interface Text {
  /** The first whole lines. */
  head: Buffer;
  lastLine: Buffer | undefined;
  chunks: Chunks;
}

export interface OpenedTable extends Table {
  format: string;
  /** Whether its rows may belong to several devices, and whether that is to be expected of the tool that wrote it. */
  turns: 'never' | 'possible' | 'usual';
}

/** Brings every format to one: lines of delimited text. */
export async function openTable({ name, chunks, tail }: ByteSource, options: TraceOptions): Promise<OpenedTable> {
  const stored = await peek(chunks, ({ length }) => length >= SONY_SIGNATURE_BYTES);
  if (looksLikeSonyLog(stored.start)) {
    const text = await headOf(name, sonyLogAsTable(name, stored.chunks));
    return { ...tableOf(name, text, 1), format: "Sony's thermonitor", turns: 'never' };
  }

  const peeked = await peek(asciiCompatible(stored.chunks), isEnoughToJudge);
  const known = recognise(peeked.start.subarray(0, HEAD_BYTES), options);
  if (known) {
    const { name: format, mayTakeTurns } = known.format;
    const plain = await layoutIfPlain(name, peeked.start, options);
    return {
      ...(await formatAsTable(name, peeked.chunks, known, plain)),
      format,
      turns: mayTakeTurns ? 'possible' : 'never',
    };
  }

  const text = textOf(name, peeked, tail);
  const keys = jsonKeys(text.head);
  if (keys) {
    const lines = await headOf(name, jsonLinesAsTable(name, text.chunks, keys));
    return { ...tableOf(name, lines, 1), format: 'JSON Lines', turns: 'possible' };
  }
  const table = await plainTable(name, text, tail, options);
  return describeNvidiaQuery(table.layout)
    ? { ...table, format: NVIDIA_QUERY, turns: 'usual' }
    : { ...table, format: 'table', turns: 'possible' };
}

async function plainTable(name: string, text: Text, tail: Buffer | undefined, { step }: TraceOptions): Promise<Table> {
  refuseOtherFormats(name, text.head);
  if (text.head.includes(COLOUR_CODE)) text = await headOf(name, withoutColours(name, text.chunks), tail);
  const loop = step === undefined ? findLoop(text.head) : undefined;
  return tableOf(name, loop ? await headOf(name, loopAsTable(name, text.chunks, loop)) : text, 0);
}

/** How the start of a tool's log reads as a plain table, if it does. */
async function layoutIfPlain(name: string, start: Buffer, options: TraceOptions): Promise<Layout | undefined> {
  const chunks = Readable.from([wholeLines(start.subarray(0, HEAD_BYTES))])[Symbol.asyncIterator]() as Chunks;
  try {
    return (await plainTable(name, await headOf(name, chunks), undefined, options)).layout;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** `addedLines` are those at the top that the user's file does not have. */
function tableOf(name: string, { head, lastLine, chunks }: Text, addedLines: number): Table {
  const layout = findLayout(name, head, lastLine);
  layout.start = { offset: layout.start.offset, line: layout.start.line - addedLines };
  return { layout, head, chunks };
}

async function* withoutColours(name: string, chunks: Chunks): Chunks {
  const rest = yield* rewriteLines(name, chunks, 'latin1', withoutNoise);
  yield Buffer.from(withoutNoise(rest), 'latin1');
}

async function headOf(name: string, source: Chunks, tail?: Buffer): Promise<Text> {
  return textOf(name, await peek(source, isEnoughToJudge), tail);
}

function textOf(name: string, { start, isWhole, chunks }: Peeked, tail: Buffer | undefined): Text {
  // The same part is judged however the bytes arrive, from a file or through a pipe.
  const fixedPart = wholeLines(start.subarray(0, HEAD_BYTES));
  const everything = isWhole ? Buffer.concat([start, Buffer.of(LF)]) : wholeLines(start);
  const head = start.length > HEAD_BYTES && countLines(fixedPart) >= FEWEST_HEAD_LINES ? fixedPart : everything;
  const lines = countLines(head);
  if (lines < FEWEST_HEAD_LINES && start.length - wholeLines(start).length > MAX_LINE_BYTES) {
    refuseOtherFormats(name, start);
    throw lineTooLong(name, isWhole ? lines : lines + 1);
  }
  return { head, lastLine: lastLineOf(isWhole ? start : tail), chunks };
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
