import { UserError } from '../base/errors.js';
import { shorten } from './columns.js';
import { findDelimiter } from './delimiter.js';
import { findHeaderRow, type HeaderRow, headersIn, type Shape } from './header-row.js';
import { readHeading } from './headers.js';
import type { Chunks } from './input.js';
import { notATable, refuseProse } from './not-a-table.js';
import { commonest, isComment, isDateLine, isValue, type SampleLine, sampleLines, tooManyColumns } from './sample.js';
import { MAX_COLUMNS } from './limits.js';
import type { Delimiter } from './scanner.js';
import { findStampCells } from './stamp-cells.js';
import type { Tally } from './tally.js';
import type { Column } from './types.js';
import { isMissing, parseValue, unitOf } from './values.js';

/** How a table is laid out, judged by its first lines. */
export interface Layout {
  name: string;
  delimiter: Delimiter;
  columns: Column[];
  /** The cells that hold a date and a time of day, if any do. */
  stampCells: number[];
  /** The cells of the first rows, and how many of them a complete row has. */
  rows: string[][];
  width: number;
  /** Where the rows start. */
  start: { offset: number; line: number };
  notices: string[];
  /** The rows look like those of this many devices, but not surely enough to split them. */
  suspectedDevices?: number;
  /** Only for a table that was made here, from a log of another shape. */
  origin?: Origin;
}

/** In such a table an empty cell is no failed read: the last reading holds. */
export interface Origin {
  format: string;
  /** The cell, after the columns, that holds a row's line in the user's file. */
  lineCell: number;
  /** The format knows which column is the time, or that none is. */
  statesTime: boolean;
  /** These grow while the log is read. */
  skipped: Tally;
  notices(): string[];
}

export interface Table {
  layout: Layout;
  /** The first whole lines. */
  head: Buffer;
  /** Everything, the head included. */
  chunks: Chunks;
}

const LINES_SAMPLED = 300;
/** In a table, at least this share of the lines below the header are rows. */
const ROW_SHARE = 0.5;

/** `head` is the start of the file, up to a line break. `lastLine` is the end of it, where that is at hand. */
export function findLayout(name: string, head: Buffer, lastLine: Buffer | undefined): Layout {
  const delimiter = findDelimiter(head);
  const lines = sampleLines(head, delimiter, LINES_SAMPLED);
  const tooWide = lines.find(({ cells }) => cells.length > MAX_COLUMNS);
  if (tooWide) throw tooManyColumns(name, tooWide.line);
  const shape = shapeOf(name, lines, delimiter);

  const firstRow = findFirstRow(lines, shape);
  const header = findHeaderRow(lines.slice(0, firstRow), shape);
  const body = lines.slice(header ? lines.indexOf(header.last) + 1 : firstRow).filter(({ text }) => !isComment(text));
  const rows = body.filter((line) => fitOf(line, shape).matches > 0);
  refuseIrregular(name, body, rows, shape, header);

  const footer = lastLine && sampleLines(lastLine, delimiter, 1)[0];
  const footerNames = footer && headersIn(footer, shape);
  const headers = header?.headers ?? (footerNames?.length === shape.kinds.length ? footerNames : []);
  const above = lines.slice(0, lines.indexOf(body[0]!)).filter(({ text }) => !isComment(text));
  const columns = describeColumns(headers, header?.units ?? [], rows, shape);
  const isNamedNumber = ({ header, kind }: Column) => header !== '' && kind === 'number';
  return {
    name,
    delimiter,
    columns,
    stampCells: shape.stampCells,
    rows: rows.map(({ cells }) => cells),
    width: Math.max(shape.kinds.length, delimiter === ' ' ? columns.findLastIndex(isNamedNumber) + 1 : 0),
    start: body[0]!,
    notices: [...titleNotices(above, header), ...checkWidth(name, headers, rows, shape)],
  };
}

function shapeOf(name: string, lines: SampleLine[], delimiter: Delimiter): Shape {
  const written = lines.filter(({ text }) => !isComment(text));
  const timed = written.filter(({ kinds }) => kinds.some(isValue));
  const numeric = timed.filter(({ kinds, text }) => kinds.includes('number') && !isDateLine(text));
  if (written.length === 0) {
    throw new UserError(`${name} is empty.`, { hint: 'Check that the recording or the export worked.' });
  }
  if (numeric.length === 0) {
    const [first] = written;
    if (written.length > 1 && timed.length === 0) {
      throw notATable(name, `no column holds numbers (line ${first!.line} is "${shorten(first!.text)}")`);
    }
    throw new UserError(`${name} has no rows with readings.`, {
      hint: 'Check that the recording or the export worked.',
    });
  }

  const width = commonest(numeric.map(({ cells }) => cells.length).reverse())!;
  const typical = numeric.filter(({ cells }) => cells.length === width);
  const kinds = Array.from({ length: width }, (_, index) => kindOfColumn(typical, index));
  const stampCells = findStampCells(
    typical.map(({ cells }) => cells),
    delimiter === ' ',
  );
  return { delimiter, kinds, stampCells };
}

/** A column of readings may be mostly errors, so a few numbers are enough. */
function kindOfColumn(rows: SampleLine[], index: number): Column['kind'] {
  const kinds = rows.map((row) => row.kinds[index] ?? 'empty').filter((kind) => kind !== 'empty');
  const values = kinds.filter((kind) => kind !== 'text');
  if (kinds.length === 0) return 'empty';
  return values.length * 4 >= kinds.length ? commonest(values)! : 'text';
}

/** How many of a line's cells hold the kind of value that their column does, and how many hold words instead. */
function fitOf({ kinds, text }: SampleLine, shape: Shape): { matches: number; words: number } {
  const fit = { matches: 0, words: 0 };
  if (isComment(text)) return fit;
  shape.kinds.forEach((kind, index) => {
    if (!isValue(kind)) return;
    if (kinds[index] === kind) fit.matches++;
    else if (kinds[index] === 'text') fit.words++;
  });
  return fit;
}

/** Lines such as `Interval,5` above a header look like rows, so the search starts from the first sure row. */
function findFirstRow(lines: SampleLine[], shape: Shape): number {
  const fits = lines.map((line) => fitOf(line, shape));
  const isSure = (index: number) =>
    fits[index]!.matches > fits[index]!.words &&
    lines[index]!.cells.length >= shape.kinds.length &&
    !headersIn(lines[index]!, shape);
  const sure = lines.findIndex((_, index) => isSure(index));
  let first = sure >= 0 ? sure : fits.findIndex(({ matches }) => matches > 0);
  const startsLikeRow = ({ kinds, text }: SampleLine) =>
    !isComment(text) && kinds[0] === shape.kinds[0] && isValue(kinds[0]);
  const isFailedRead = ({ cells }: SampleLine) =>
    shape.kinds.length === 1 && /^[^-]/.test(cells[0]!) && isMissing(cells[0]!);
  while (first > 0 && (startsLikeRow(lines[first - 1]!) || isFailedRead(lines[first - 1]!))) first--;
  return Math.max(0, first);
}

function refuseIrregular(name: string, body: SampleLine[], rows: SampleLine[], shape: Shape, header?: HeaderRow): void {
  const isProse = shape.delimiter === ' ' && (!header || header.headers.some((each) => each.endsWith(':')));
  const regular = isProse ? rows.filter(({ cells }) => cells.length === shape.kinds.length) : rows;
  if (shape.delimiter === ' ' && regular.length > 0 && (isProse || header?.headers[0] === '-')) {
    refuseProse(name, regular, shape);
  }
  const repeatsHeader = ({ cells }: SampleLine) => header?.headers.includes(cells.at(-1)!) ?? false;
  const others = body.filter((line) => !regular.includes(line) && !repeatsHeader(line) && !isDateLine(line.text));
  if (regular.length > 0 && regular.length >= (regular.length + others.length) * ROW_SHARE) return;
  const odd = others[0] ?? body[0];
  const example = odd ? ` (line ${odd.line} is "${shorten(odd.text)}")` : '';
  throw notATable(name, `its lines do not have the same columns${example}`);
}

function describeColumns(headers: string[], units: HeaderRow['units'], rows: SampleLine[], shape: Shape): Column[] {
  const width = Math.max(headers.length, ...rows.map(({ cells }) => cells.length));
  const siblings = new Set(headers);
  return Array.from({ length: width }, (_, index) => {
    const kind = shape.stampCells.includes(index) ? 'time' : kindOfColumn(rows, index);
    const example = rows.find(({ kinds }) => kinds[index] === kind) ?? rows[0]!;
    const value = kind === 'number' ? parseValue(example.cells[index]!) : undefined;
    const header = headers[index] ?? value?.label ?? labelBefore(example, index, shape);
    const { name, unit } = readHeading(header, siblings);
    const unitCells = value && !value.unit ? unitCellsAfter(example, index, headers) : undefined;
    const unitAfter = unitCells && unitOf(unitCells.map((cell) => example.cells[cell]).join(' '));
    return {
      index,
      header,
      name,
      unit: value?.unit ?? unitAfter ?? units[index] ?? unit,
      kind,
      example: example.cells[index] ?? '',
      ...(unitCells && { unitCells }),
    };
  });
}

/** A unit may be a word or two of its own, as in `CPU=120.0 F` and `52 degrees C`, or stand in a column of units. */
function unitCellsAfter({ cells, kinds }: SampleLine, index: number, headers: string[]): number[] | undefined {
  const isFree = (cell: number) => kinds[cell] === 'text' && /^$|unit|scale/i.test(headers[cell] ?? '');
  return [[index + 1, index + 2], [index + 1]].find((span) => {
    const unit = span.every(isFree) ? unitOf(span.map((cell) => cells[cell]).join(' ')) : undefined;
    // In `now=48 min 40` the word names the next number.
    return unit !== undefined && unit !== 'min';
  });
}

/** The `CPU` of `CPU: 48.3`, or the `Core 0` of `Core 0: +48.3°C`, where spaces have split them. */
function labelBefore({ cells }: SampleLine, index: number, { kinds, stampCells }: Shape): string {
  const isWord = (cell: number) => kinds[cell] === 'text' && !stampCells.includes(cell);
  const own = isWord(index - 1) && /^(\p{L}.*)[:=]$/u.exec(cells[index - 1] ?? '')?.[1];
  if (own) return own;
  if (!/^\d+:$/.test(cells[index - 1] ?? '')) return '';
  let first = index - 1;
  while (isWord(first - 1) && /^\p{L}+$/u.test(cells[first - 1] ?? '')) first--;
  return first < index - 1 ? cells.slice(first, index).join(' ').slice(0, -1) : '';
}

function titleNotices(above: SampleLine[], header: HeaderRow | undefined): string[] {
  const headerLines = header && !isComment(header.last.text) ? 1 + Number(header.units.length > 0) : 0;
  const titles = above.length - headerLines;
  if (titles <= 0) return [];
  return [`Skipped ${titles} ${titles === 1 ? 'line' : 'lines'} above the table, from "${shorten(above[0]!.text)}".`];
}

/** Rows that are all wider than the header may have been split at their decimal commas. */
function checkWidth(name: string, headers: string[], rows: SampleLine[], { kinds, delimiter }: Shape): string[] {
  if (headers.length === 0 || headers.length >= kinds.length) return [];
  const mismatch = `${name}:${rows[0]!.line}: the rows have ${kinds.length} cells, but the header names ${headers.length}`;
  const lacksPoints = rows.every(({ cells }) => cells.slice(1).every((cell) => !/^-?\d+\.\d+$/.test(cell)));
  if (delimiter === ',' && lacksPoints && kinds.at(-1) === 'number') {
    throw new UserError(`${mismatch}, so its commas may be decimal marks as well as separators.`, {
      hint: 'Export it with semicolons or with decimal points, or name every column in the header.',
    });
  }
  return [`${mismatch}. Took the names to be those of the first cells.`];
}
