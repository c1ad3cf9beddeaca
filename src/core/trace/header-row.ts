import { DELIMITERS } from './delimiter.js';
import { withoutFormulaGuard } from './headers.js';
import { isComment, isDateLine, isValue, kindOf, type SampleLine, sampleLines } from './sample.js';
import type { Delimiter } from './scanner.js';
import type { Column } from './types.js';
import { isMissing, unitOf } from './values.js';

/** What the rows of a table look like. */
export interface Shape {
  delimiter: Delimiter;
  kinds: Column['kind'][];
  stampCells: number[];
}

export interface HeaderRow {
  headers: string[];
  /** From a row of units below the names. */
  units: (string | undefined)[];
  /** The last line that belongs to the header. */
  last: SampleLine;
}

/** Finds the header among the lines above the rows. Titles, comments and rules may stand above and below it. */
export function findHeaderRow(above: SampleLine[], shape: Shape): HeaderRow | undefined {
  const candidates = above.flatMap((line) => {
    const headers = headersIn(line, shape);
    return headers ? [{ line, headers }] : [];
  });
  const isExact = ({ headers }: { headers: string[] }) => headers.length === shape.kinds.length;
  const named = candidates.filter(({ headers }) => !isUnitsRow(headers));
  const written = named.filter(({ line }) => !isComment(line.text));
  // A row of errors may come between the header and the first readings, but it has gaps or repeats itself.
  const isFull = ({ headers }: { headers: string[] }) => new Set(headers.filter(Boolean)).size >= shape.kinds.length;
  const header =
    written.findLast(isFull) ??
    written.findLast(isExact) ??
    named.findLast(isExact) ??
    written.findLast(({ headers }) => headers.length > 1 && shape.delimiter !== ' ') ??
    candidates.findLast(isExact);
  if (!header) return undefined;

  const below = candidates[candidates.indexOf(header) + 1];
  const unitsRow = below && isUnitsRow(below.headers) ? below : undefined;
  return {
    headers: header.headers.map(withoutFormulaGuard),
    units: unitsRow?.headers.map((cell) => unitOf(withoutBrackets(cell))) ?? [],
    last: (unitsRow ?? header).line,
  };
}

/** The line's cells if they could be the names of the columns. The header may have a delimiter of its own. */
export function headersIn(line: SampleLine, shape: Shape): string[] | undefined {
  const text = line.text.replace(/^(#+|\/\/)\s*(?![,;\t|])/, '');
  if (isDateLine(text)) return undefined;
  const split = (delimiter: Delimiter) => sampleLines(Buffer.from(`${text}\n`), delimiter, 1)[0]?.cells ?? [];
  const own = text === line.text ? line.cells : split(shape.delimiter);
  const bySpaces = [text.split(/\s{2,}|\t/), text.split(/\s+(?![[(°\s])/)];
  const others = own.length > 1 && shape.delimiter !== ' ' ? [] : [...bySpaces, ...DELIMITERS.map(split)];
  const headers = [own, ...others].map((each) => fitToStamp(each, shape)).find(Boolean) ?? own;

  const overValues = headers.filter((_, index) => isValue(shape.kinds[index]));
  const kinds = overValues.map(kindOf);
  const words = kinds.filter((kind) => kind === 'text').length;
  // After a first name, `12V` or `5min` is a name too.
  const isName = (cell: string) => kinds[0] === 'text' && kindOf(cell) === 'number' && /\p{L}/u.test(cell);
  const hasValues = overValues.some((cell, index) => isValue(kinds[index]) && !isName(cell));
  // Channels may be numbered, as in `time,0,1,2`.
  const isNumbered = /^time/i.test(headers[0] ?? '') && headers.length > 2 && headers.every((each) => !/\./.test(each));
  return (words > 0 || isUnitsRow(headers)) && (!hasValues || isNumbered) ? headers : undefined;
}

/** One name for each cell, if the count fits. A single name may stand over all the cells of the time. */
function fitToStamp(headers: string[], { kinds, stampCells }: Shape): string[] | undefined {
  const lacking = kinds.length - headers.length;
  if (lacking === 0) return headers;
  if (lacking < 0 || lacking >= stampCells.length) return undefined;
  return headers.toSpliced(stampCells[0]! + 1, 0, ...Array<string>(lacking).fill(''));
}

function withoutBrackets(cell: string): string {
  return cell.replace(/^[[(](.*)[\])]$/, '$1');
}

/** As in `s,°C,MHz` or `hh:mm:ss,[°F]`. A rule of dashes counts too. */
function isUnitsRow(cells: string[]): boolean {
  const words = cells.map(withoutBrackets).filter((cell) => !isMissing(cell) && !/^[-=:+_]*$/.test(cell));
  const units = words.filter((word) => unitOf(word) !== undefined || /^[dhmsy]+[-/.:][-/.: dhmsy]+$/i.test(word));
  return words.length === 0 || units.length * 2 > words.length;
}
