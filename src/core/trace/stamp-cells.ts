import { parseStamp, type Stamp } from './stamps.js';

/** `Mon 26 Apr 2021 03:12:13 PM CEST` */
const MOST_WORDS_IN_STAMP = 7;
const ROWS_TRIED = 12;
const STAMPED_SHARE = 0.7;

export function stampOf(row: readonly string[], cells: readonly number[]): Stamp | undefined {
  return cells.length === 0 ? undefined : parseStamp(cells.map((cell) => row[cell] ?? '').join(' '));
}

/** The cells that together hold a row's date and time of day. Between spaces, every word is a cell. */
export function findStampCells(allRows: readonly string[][], spaced: boolean): number[] {
  const stride = Math.ceil(allRows.length / ROWS_TRIED);
  const rows = allRows.filter((_, index) => index % stride === 0);
  const holds = (cells: number[], test: (stamp: Stamp) => boolean) =>
    rows.map((row) => stampOf(row, cells)).filter((stamp) => stamp && test(stamp)).length >=
    rows.length * STAMPED_SHARE;
  const width = Math.max(...rows.map((row) => row.length));
  const indices = Array.from({ length: width }, (_, index) => index);

  const showsClock = (cell: number) => rows.some((row) => stampOf(row, [cell])?.clock !== undefined);
  const clocks = indices.filter((cell) => holds([cell], () => true) && showsClock(cell));
  const dated = clocks.find((cell) => holds([cell], ({ days }) => days !== undefined));
  const clock = dated ?? clocks[0];
  const widest = spaced && clock !== undefined ? spansAround(clock, width).find((span) => holds(span, () => true)) : [];
  if (widest && widest.length > 1) return widest;
  if (dated !== undefined) return [dated];

  const date = indices.find((cell) => holds([cell], (stamp) => stamp.clock === undefined));
  return [date, clock].filter((cell) => cell !== undefined).sort((a, b) => a - b);
}

/** The runs of cells that include `cell`, longest first. */
function spansAround(cell: number, width: number): number[][] {
  const spans: number[][] = [];
  for (let length = MOST_WORDS_IN_STAMP; length > 1; length--) {
    for (let first = Math.max(0, cell - length + 1); first <= cell && first + length <= width; first++) {
      spans.push(Array.from({ length }, (_, offset) => first + offset));
    }
  }
  return spans;
}
