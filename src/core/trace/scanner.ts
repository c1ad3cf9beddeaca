import { isUtf8 } from 'node:buffer';
import { isUnitWord } from './values.js';

export const MAX_COLUMNS = 4096;
export const MAX_LINE_BYTES = 1024 * 1024;

/** A space stands for any run of spaces and tabs. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** What `scan` returns when a quoted cell may go on in the bytes that follow. */
export const INCOMPLETE = -1;

export const LF = 0x0a;
export const CR = 0x0d;
const TAB = 0x09;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;

/** A longer number would lose digits when they are added up one by one. */
const LONGEST_PLAIN_NUMBER = 19;
/** A quote that is not closed within this many bytes is a stray character, and must not swallow the rows below. */
const LONGEST_QUOTED_CELL = 4096;
// eslint-disable-next-line no-control-regex -- colour codes, and the NULs that a power cut leaves in a log
const NOISE = /\x1b\[[\d;]*[A-Za-z]|[\0\uFEFF]/g;
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Each piece of text is judged by itself, so a file may mix UTF-8 with Latin-1. */
function decodeText(bytes: Buffer, start: number, end: number): string {
  const latin1 = bytes.toString('latin1', start, end);
  if (PRINTABLE_ASCII.test(latin1)) return latin1.trim();
  const text = isUtf8(bytes.subarray(start, end)) ? bytes.toString('utf8', start, end) : latin1;
  return text.replace(NOISE, '').trim();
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
  private readonly otherDecimalMark: number;

  constructor(delimiter: Delimiter) {
    this.spaced = delimiter === ' ';
    this.otherDecimalMark = delimiter === ',' ? POINT : COMMA;
    for (const byte of [LF, CR, delimiter.charCodeAt(0)]) this.endsCell[byte] = 1;
    if (this.spaced) this.endsCell[TAB] = 1;
    this.isPadding[SPACE] = 1;
    if (delimiter !== '\t') this.isPadding[TAB] = 1;
  }

  /** Scans the line at `from`, and returns where the next one starts. `bytes` must end with a line break. */
  scan(bytes: Buffer, from: number, moreFollows: boolean): number {
    const { starts, ends, numbers, endsCell, isPadding, otherDecimalMark, spaced } = this;
    this.bytes = bytes;
    this.innerBreaks = 0;
    let at = from;
    let cell = 0;
    let byte: number;
    do {
      byte = bytes[at]!;
      while (isPadding[byte] === 1) byte = bytes[++at]!;
      if (spaced && cell > 0 && (byte === LF || byte === CR)) break;
      const start = at;
      const sign = byte === MINUS ? -1 : 1;
      if (sign < 0) byte = bytes[++at]!;

      const firstDigit = at;
      let digits = 0;
      let divisor = 1;
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) digits = digits * 10 + (byte - ZERO);
      const hasDigits = at > firstDigit;
      if (byte === POINT || byte === otherDecimalMark) {
        for (byte = bytes[++at]!; byte >= ZERO && byte <= NINE; byte = bytes[++at]!) {
          digits = digits * 10 + (byte - ZERO);
          divisor *= 10;
        }
      }

      if (hasDigits && endsCell[byte] === 1 && at - start <= LONGEST_PLAIN_NUMBER) {
        numbers[cell] = (sign * digits) / divisor;
      } else {
        numbers[cell] = NaN;
        if (byte === QUOTE && at === start) at = this.skipQuoted(at, moreFollows);
        if (at === INCOMPLETE) return INCOMPLETE;
        while (endsCell[bytes[at]!] === 0) at++;
      }
      if (spaced && hasDigits) at = this.takeUnit(at, cell);
      starts[cell] = start;
      ends[cell++] = at;
      byte = bytes[at]!;
      if (byte !== LF && byte !== CR) at++;
    } while (byte !== LF && byte !== CR && cell <= MAX_COLUMNS);

    this.count = cell;
    return byte === CR && at + 1 < bytes.length && bytes[at + 1] === LF ? at + 2 : at + 1;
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
