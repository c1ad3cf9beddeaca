import { UserError } from '../base/errors.js';
import { MAX_COLUMNS, MAX_LINE_BYTES } from './limits.js';
import { type Delimiter, RowScanner } from './scanner.js';
import { parseStamp } from './stamps.js';
import type { Column } from './types.js';
import { isMissing, parseValue } from './values.js';

/** One of the first lines of a file, split by a delimiter that may or may not be the right one. */
export interface SampleLine {
  /** From 1. */
  line: number;
  offset: number;
  /** Where the next line starts. */
  end: number;
  text: string;
  cells: string[];
  kinds: Column['kind'][];
}

const MOST_CELLS = 20_000;
const FEWEST_LINES = 30;
/** A longer one may be a date and a time, as in 20260318120624. */
const PLAIN_NUMBER = /^-?\d{1,13}(\.\d+)?$/;

export function isComment(text: string): boolean {
  return /^(#(?!N\/A|\w+[!?])|\/\/|```)/.test(text);
}

export function isBlank(text: string): boolean {
  return /^[\s,;|]*$/.test(text) || /^[\s,;|"]*[,;|][\s,;|"]*$/.test(text);
}

export function kindOf(cell: string): Column['kind'] {
  if (PLAIN_NUMBER.test(cell)) return 'number';
  if (isMissing(cell)) return 'empty';
  if (!/\p{N}/u.test(cell)) return 'text';
  if (parseStamp(cell)) return 'time';
  return parseValue(cell) ? 'number' : 'text';
}

/** A line such as `date` prints. Its day and year are no readings. */
export function isDateLine(text: string): boolean {
  return !/\d,\d/.test(text) && parseStamp(text)?.days !== undefined;
}

export function isValue(kind: Column['kind'] | undefined): boolean {
  return kind === 'number' || kind === 'time';
}

/** The first lines that are not blank, without their empty cells at the end. `head` ends with a line break. */
export function sampleLines(head: Buffer, delimiter: Delimiter, most: number): SampleLine[] {
  const scanner = new RowScanner(delimiter);
  const lines: SampleLine[] = [];
  let cellCount = 0;
  let comments = 0;
  for (let offset = 0, line = 1; offset < head.length && lines.length - comments < most;) {
    const end = scanner.scan(head, offset, false);
    const text = scanner.lineText();
    if (!isBlank(text)) {
      const cells = scanner.texts();
      while (cells.at(-1) === '' && cells.length <= MAX_COLUMNS) cells.pop();
      lines.push({ line, offset, end, text, cells, kinds: cells.map(kindOf) });
      cellCount += cells.length;
      if (isComment(text)) comments++;
    }
    if (scanner.count > MAX_COLUMNS || (cellCount > MOST_CELLS && lines.length >= FEWEST_LINES)) break;
    line += 1 + scanner.innerBreaks;
    offset = end;
  }
  return lines;
}

export function tooManyColumns(file: string, line: number): UserError {
  return new UserError(`${file}:${line}: the line has more than ${MAX_COLUMNS} columns, which is the limit.`, {
    hint: 'Keep the columns you need, for example with cut, and pipe them in.',
  });
}

export function lineTooLong(file: string, line: number): UserError {
  return new UserError(
    `${file}:${line}: the line is longer than ${MAX_LINE_BYTES / 2 ** 20} MiB, which is the limit.`,
    {
      hint: 'Check that this is the right file. A trace has one row on each line.',
    },
  );
}

/** The commonest of some values. A tie goes to the one that got there first. */
export function commonest<T>(values: Iterable<T>): T | undefined {
  const counts = new Map<T, number>();
  let best: T | undefined;
  let most = 0;
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count > most) [best, most] = [value, count];
  }
  return best;
}
