import { MAX_COLUMNS } from './limits.js';
import { isComment, isValue, type SampleLine, sampleLines } from './sample.js';
import type { Delimiter } from './scanner.js';

/** Of two that split a file equally well the earlier wins, since a comma may be a decimal mark. */
export const DELIMITERS = ['\t', ';', '|', ','] as const;

const LINES_TRIED = 100;

/** As Python's logging and `date -Ins` write it. */
const FRACTION_OF_SECOND = /:\d\d,(\d{3}|\d{9}[+-]\d\d:\d\d)$/;

const hasNumber = ({ kinds }: SampleLine) => kinds.includes('number');

export function findDelimiter(head: Buffer): Delimiter {
  const split = (delimiter: Delimiter) =>
    sampleLines(head, delimiter, LINES_TRIED).filter(({ text }) => !isComment(text));
  let best: { delimiter: Delimiter; values: number; lines: SampleLine[] } | undefined;
  for (const delimiter of DELIMITERS.filter((each) => head.includes(each))) {
    const lines = split(delimiter);
    // The sample ends at such a line, which is then refused for its width.
    if (lines.some(({ cells }) => cells.length > MAX_COLUMNS)) return delimiter;
    // Titles come first, so the later lines tell more.
    const later = lines.slice(lines.length >> 1).filter(({ text }) => /\d/.test(text));
    const rows = later.filter(({ text, kinds }) => text.includes(delimiter) && kinds.some(isValue));
    const values = rows.flatMap(({ kinds }) => kinds.filter(isValue)).length;
    if (rows.length * 2 >= later.length && values > (best?.values ?? 0)) best = { delimiter, values, lines };
  }
  if (!best) return ' ';
  return best.delimiter === ',' && commasAreDecimal(best.lines, () => split(' ')) ? ' ' : best.delimiter;
}

/** As in `12:00:05 48,3`, or in a single column under a header that has no comma. */
function commasAreDecimal(byComma: SampleLine[], splitBySpace: () => SampleLine[]): boolean {
  const header = byComma[byComma.findIndex(hasNumber) - 1];
  if (header && header.cells.length > 1) return false;
  const bySpace = splitBySpace();
  const rows = bySpace.slice(bySpace.length >> 1).filter(({ text }) => /\d/.test(text));
  const allInNumbers = rows.every(
    (row) =>
      hasNumber(row) &&
      row.cells.every(
        (cell, index) => !cell.includes(',') || row.kinds[index] === 'number' || FRACTION_OF_SECOND.test(cell),
      ),
  );
  if (!allInNumbers || rows.some(({ text }) => /,(?!\d)|,\d+[.,]|\.\d+,/.test(text))) return false;
  return rows.every(({ cells }) => cells.length > 1) || (header !== undefined && !/\s[a-z]/i.test(header.text));
}
