import { isUtf8 } from 'node:buffer';
import { COMMA, CR, LF, MINUS, NINE, PLUS, POINT, QUOTE, SPACE, TAB, ZERO } from './bytes.js';
import { LONGEST_SHORT_NUMBER, MAX_COLUMNS } from './limits.js';
import { withoutNoise } from './noise.js';
import { isUnitWord } from './values.js';

/** A space stands for any run of spaces and tabs. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** What `scan` returns when a quoted cell may go on in the bytes that follow. */
export const INCOMPLETE = -1;

/** A longer number would lose digits when they are added up one by one. */
const LONGEST_PLAIN_NUMBER = 19;
const POWERS_OF_TEN = Float64Array.from({ length: LONGEST_PLAIN_NUMBER }, (_, power) => Number(`1e${power}`));
/** A quote that is not closed within this many bytes is a stray character, and must not swallow the rows below. */
const LONGEST_QUOTED_CELL = 4096;
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Each piece of text is judged by itself, so a file may mix UTF-8 with Latin-1. */
function decodeText(bytes: Buffer, start: number, end: number): string {
  const latin1 = bytes.toString('latin1', start, end);
  if (PRINTABLE_ASCII.test(latin1)) return latin1.trim();
  const text = isUtf8(bytes.subarray(start, end)) ? bytes.toString('utf8', start, end) : latin1;
  return withoutNoise(text).trim();
}

/** Splits one line into cells, and reads the plain numbers among them in the same pass, without allocating. */
export class RowScanner {
  bytes: Buffer = Buffer.alloc(0);
  /** The number of cells. It stops at one past the limit. */
  count = 0;
  /** The line breaks inside its quoted cells. */
  innerBreaks = 0;
  readonly starts = new Int32Array(MAX_COLUMNS + 1);
  readonly ends = new Int32Array(MAX_COLUMNS + 1);
  /** NaN for a cell that is not simply digits, with a sign and a decimal mark at most. */
  readonly numbers = new Float64Array(MAX_COLUMNS + 1);
  private readonly endsCell = new Uint8Array(256);
  private readonly isPadding = new Uint8Array(256);
  private readonly spaced: boolean;
  private readonly separator: number;

  constructor(delimiter: Delimiter) {
    this.spaced = delimiter === ' ';
    // Between spaces a unit may follow a number, so no space ends a cell in the short way.
    this.separator = this.spaced ? LF : delimiter.charCodeAt(0);
    for (const byte of [LF, CR, delimiter.charCodeAt(0)]) this.endsCell[byte] = 1;
    if (this.spaced) this.endsCell[TAB] = 1;
    this.isPadding[SPACE] = 1;
    if (delimiter !== '\t') this.isPadding[TAB] = 1;
  }

  /** Scans the line at `from`, and returns where the next one starts. `bytes` must end with a line break. */
  scan(bytes: Buffer, from: number, moreFollows: boolean): number {
    const { starts, ends, numbers, separator } = this;
    this.bytes = bytes;
    this.innerBreaks = 0;
    let cell = 0;
    let start = from;
    let digits = 0;
    let point = -1;
    // This loop is where a long replay spends its time. It reads short unsigned numbers, and hands on the rest.
    for (let at = from; ; at++) {
      let byte = bytes[at]!;
      while (byte >= ZERO && byte <= NINE) {
        digits = (Math.imul(digits, 10) + (byte - ZERO)) | 0;
        byte = bytes[++at]!;
      }
      if (byte === POINT && point < 0 && at > start) {
        point = at;
        continue;
      }
      if ((byte === separator || byte === LF || byte === CR) && at > start && at - start <= LONGEST_SHORT_NUMBER) {
        numbers[cell] = point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1]!;
        starts[cell] = start;
        ends[cell] = at;
      } else {
        at = this.scanCell(start, cell, moreFollows);
        if (at === INCOMPLETE) return INCOMPLETE;
        byte = bytes[at]!;
      }
      if (++cell > MAX_COLUMNS || byte === LF || byte === CR) return this.endLine(at, cell);
      start = at + 1;
      digits = 0;
      point = -1;
    }
  }

  /** A cell without its quotes and padding. One that the row does not have is empty. */
  text(cell: number): string {
    if (cell >= this.count) return '';
    const text = decodeText(this.bytes, this.starts[cell]!, this.ends[cell]!);
    const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
    return isQuoted ? text.slice(1, -1).replaceAll('""', '"').trim() : text;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(cell));
  }

  /** Several cells as one text. */
  textOf(cells: readonly number[]): string {
    return cells.map((cell) => this.text(cell)).join(' ');
  }

  lineText(): string {
    return decodeText(this.bytes, this.starts[0]!, this.ends[this.count - 1]!);
  }

  private endLine(end: number, cells: number): number {
    const { bytes } = this;
    const endsInSpaces = this.spaced && cells > 1 && this.starts[cells - 1] === end;
    this.count = endsInSpaces ? cells - 1 : cells;
    return bytes[end] === CR && end + 1 < bytes.length && bytes[end + 1] === LF ? end + 2 : end + 1;
  }

  /** Any cell: padded, signed, long, quoted or text. Returns where it ends. */
  private scanCell(from: number, cell: number, moreFollows: boolean): number {
    const { bytes, endsCell } = this;
    let start = from;
    while (this.isPadding[bytes[start]!] === 1) start++;
    let end = bytes[start] === QUOTE ? this.skipQuoted(start, moreFollows) : start;
    if (end === INCOMPLETE) return INCOMPLETE;
    while (endsCell[bytes[end]!] === 0) end++;
    this.readNumber(start, end, cell);
    if (this.spaced && bytes[start]! >= PLUS && bytes[start]! <= NINE) end = this.takeUnit(end, cell);
    this.starts[cell] = start;
    this.ends[cell] = end;
    return end;
  }

  private readNumber(start: number, end: number, cell: number): void {
    const { bytes } = this;
    this.numbers[cell] = NaN;
    const first = bytes[start] === MINUS ? start + 1 : start;
    if (end === first || end - first > LONGEST_PLAIN_NUMBER) return;
    let digits = 0;
    let point = -1;
    for (let at = first; at < end; at++) {
      const byte = bytes[at]!;
      if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO);
      else if ((byte === POINT || byte === COMMA) && point < 0 && at > first) point = at;
      else return;
    }
    const size = point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1]!;
    this.numbers[cell] = first > start ? -size : size;
  }

  /** Returns the place after the closing quote, or `opening` itself when the quote is a stray one. */
  private skipQuoted(opening: number, moreFollows: boolean): number {
    const { bytes, endsCell, isPadding } = this;
    const limit = Math.min(bytes.length, opening + LONGEST_QUOTED_CELL);
    let breaks = 0;
    for (let at = opening + 1; at < limit; at++) {
      if (bytes[at] === LF) breaks++;
      if (bytes[at] !== QUOTE || bytes[++at] === QUOTE) continue;
      if (endsCell[bytes[at]!] === 0 && isPadding[bytes[at]!] === 0) return opening;
      this.innerBreaks += breaks;
      return at;
    }
    return moreFollows && limit === bytes.length ? INCOMPLETE : opening;
  }

  /** Between spaces, `48.3 °C` is still one cell. Returns where the cell ends. */
  private takeUnit(end: number, cell: number): number {
    const { bytes } = this;
    if (bytes[end] !== SPACE) return end;
    const first = bytes[end + 1]!;
    if (first === SPACE || (first >= MINUS && first <= NINE)) return end;
    let wordEnd = end + 1;
    while (this.endsCell[bytes[wordEnd]!] === 0) wordEnd++;
    if (!isUnitWord(decodeText(bytes, end + 1, wordEnd))) return end;
    this.numbers[cell] = NaN;
    return wordEnd;
  }
}
