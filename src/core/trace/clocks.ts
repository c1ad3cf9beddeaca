import { NINE, ZERO } from './bytes.js';
import { MissingFlag } from './missing-flags.js';
import { isDateLine } from './sample.js';
import type { RowScanner } from './scanner.js';
import { DAY, type Days, HOUR, parseStamp, type Stamp } from './stamps.js';
import type { DateOrder } from './types.js';
import { isMissing, parseValue } from './values.js';
import { YearlessCalendar } from './yearless-calendar.js';

/** Finds the time of a row. */
export interface Clock {
  /** Seconds from any origin, after `read` has returned true. */
  seconds: number;
  /** What it had to assume. */
  readonly notices: string[];
  /** False when the line has no time, and so is not a row. */
  read(row: RowScanner, line: number): boolean;
}

const SUMMARY =
  /^(average|avg|mean|median|min(imum)?|max(imum)?|peak|totals?|sum(mary)?|std(ev|dev)?|count|samples|rows|duration)\b/i;

/** For a table without a time column. */
export class StepClock implements Clock {
  seconds = 0;
  readonly notices = [];
  private rows = 0;

  private readonly rowsLookLikeSummaries: boolean;

  /** `firstCell` is an example of how a row starts. */
  constructor(
    private readonly step: number,
    firstCell: string,
  ) {
    this.rowsLookLikeSummaries = SUMMARY.test(firstCell);
  }

  read(row: RowScanner): boolean {
    let hasNumber = false;
    for (let cell = 0; cell < row.count && !hasNumber; cell++) {
      hasNumber = !Number.isNaN(row.numbers[cell]) || parseValue(row.text(cell)) !== undefined;
    }
    if (!hasNumber && !isFailedRow(row)) return false;
    if (Number.isNaN(row.numbers[0]) && this.isOtherLine(row.lineText())) return false;
    this.seconds = this.step * this.rows++;
    return true;
  }

  /** A footer such as `Average,62.0`, or the date that a loop prints on a line of its own. */
  private isOtherLine(text: string): boolean {
    return (!this.rowsLookLikeSummaries && SUMMARY.test(text.replace(/^\W+/, ''))) || isDateLine(text);
  }
}

/** `N/A` takes up a step, but a blank line or a rule of dashes does not. */
function isFailedRow(row: RowScanner): boolean {
  return row.texts().every(isMissing) && /[a-z?]|^(-|"")$/i.test(row.lineText());
}

export class NumberClock implements Clock {
  seconds = 0;
  readonly notices = [];
  private origin = NaN;
  private last = NaN;
  private lastLength = 0;
  private groupsThousands = false;

  /**
   * `resolution` is in seconds. Times are rounded to it where the file holds them inexactly.
   * A number past `latest` is no time: a line that was cut short has run into the next.
   */
  constructor(
    private readonly cell: number,
    private readonly secondsPerUnit: number,
    private readonly resolution: number,
    private readonly latest: number,
  ) {}

  read(row: RowScanner): boolean {
    if (this.cell >= row.count) return false;
    let value = row.numbers[this.cell]!;
    if (Number.isNaN(value)) value = parseValue(row.text(this.cell))?.value ?? NaN;
    if (Number.isNaN(value) || value > this.latest) return false;
    const length = row.ends[this.cell]! - row.starts[this.cell]!;
    if (value < this.last) value = this.withThousands(value, row.text(this.cell), length);
    this.last = value;
    this.lastLength = length;
    if (Number.isNaN(this.origin)) this.origin = value;
    const seconds = (value - this.origin) * this.secondsPerUnit;
    this.seconds = this.resolution > 0 ? Math.round(seconds / this.resolution) * this.resolution : seconds;
    return true;
  }

  /** After `800`, the longer `1,000` is a thousand. A clock that started again would not have grown longer. */
  private withThousands(value: number, text: string, length: number): number {
    if (!/^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return value;
    this.groupsThousands ||= length > this.lastLength && Number.isInteger(this.last);
    return this.groupsThousands ? Number(text.replace(/\D/, '')) : value;
  }
}

const MINUTES_AND_SECONDS = /(?<![\d:]\d|:)(\d\d?:)([0-5]\d):([0-5]\d)(\.\d+)?(?![\d:,.])/;
const LONGEST_REMEMBERED = 128;

/**
 * The last stamp that was parsed in full. Most stamps differ from it only in the digits of their minutes and
 * seconds, and are then read straight from the bytes.
 */
class StampMemory {
  /** The time of the last stamp that `matches` accepted. */
  seconds = 0;
  private readonly bytes = Buffer.alloc(LONGEST_REMEMBERED);
  /** The seconds that one more in each byte stands for, or 0 for a byte that must stay the same. */
  private readonly weights = new Float64Array(LONGEST_REMEMBERED);
  private length = -1;
  private remembered = 0;

  remember(bytes: Buffer, start: number, end: number, seconds: number): void {
    const match =
      end - start > LONGEST_REMEMBERED ? null : MINUTES_AND_SECONDS.exec(bytes.toString('latin1', start, end));
    this.length = match ? bytes.copy(this.bytes, 0, start, end) : -1;
    if (!match) return;
    const fraction = Array.from(match[4] ?? '', (_, place) => (place === 0 ? 0 : 10 ** -place));
    this.weights.fill(0).set([600, 60, 0, 10, 1, ...fraction], match.index + match[1]!.length);
    this.remembered = seconds;
  }

  matches(bytes: Buffer, start: number, end: number): boolean {
    const { length, weights, bytes: known } = this;
    if (end - start !== length) return false;
    let difference = 0;
    for (let index = 0; index < length; index++) {
      const byte = bytes[start + index]!;
      if (byte === known[index]) continue;
      if (weights[index] === 0 || byte < ZERO || byte > NINE) return false;
      difference += (byte - known[index]!) * weights[index]!;
    }
    this.seconds = this.remembered + difference;
    return true;
  }
}

export interface StampFormat {
  file: string;
  /** The cells that make up the stamp, left to right. */
  cells: number[];
  /** The orders of day, month and year that may hold. */
  orders: readonly DateOrder[];
  hasDate: boolean;
  hasClock: boolean;
  /** `12:30` is minutes and seconds. */
  countsMinutes: boolean;
}

const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** For dates and times of day, in one cell or several. */
export class StampClock implements Clock {
  seconds = 0;
  readonly notices: string[] = [];
  private readonly memory = new StampMemory();
  private readonly firstCell: number;
  private readonly lastCell: number;
  private orders: readonly DateOrder[];
  private firstDays: Days | undefined;
  private midnights = 0;
  private readonly calendar = new YearlessCalendar();

  constructor(private readonly format: StampFormat) {
    this.orders = format.orders;
    this.firstCell = format.cells[0]!;
    this.lastCell = format.cells.at(-1)!;
  }

  read(row: RowScanner, line: number): boolean {
    if (this.lastCell >= row.count) return false;
    const start = row.starts[this.firstCell]!;
    const end = row.ends[this.lastCell]!;
    if (this.memory.matches(row.bytes, start, end)) {
      this.seconds = this.memory.seconds;
      return true;
    }
    const text = row.textOf(this.format.cells);
    const seconds = this.secondsOf(parseStamp(text), text, line);
    if (Number.isNaN(seconds)) return false;
    this.seconds = seconds;
    this.memory.remember(row.bytes, start, end, seconds);
    return true;
  }

  private secondsOf(stamp: Stamp | undefined, text: string, line: number): number {
    if (!stamp || (stamp.days !== undefined) !== this.format.hasDate) return NaN;
    const clock = (stamp.clock ?? 0) / (stamp.lacksSeconds && this.format.countsMinutes ? 60 : 1);
    if (!stamp.days) {
      if (clock + this.midnights * DAY < this.seconds - DAY / 2) this.midnights++;
      return clock + this.midnights * DAY;
    }
    const seconds = this.dated(stamp.days, clock, text, line);
    // Spreadsheets leave the time out at midnight. Any other bare date is a title, or a line that was cut short.
    const isStrayDate = this.format.hasClock && stamp.clock === undefined && seconds < this.seconds;
    if (isStrayDate || Number.isNaN(seconds)) return NaN;
    return seconds + this.calendar.correction(stamp.days[this.orders[0]!], seconds - this.seconds);
  }

  /** Which of day and month comes first only matters once the date changes. */
  private dated(days: Days, clock: number, text: string, line: number): number {
    const possible = this.orders.filter((order) => !Number.isNaN(days[order]));
    if (possible.length === 0) return NaN;
    const firstDays = (this.firstDays ??= days);
    const secondsBy = (order: DateOrder) => (days[order] - firstDays[order]) * DAY + clock;
    this.orders = possible;
    if (new Set(possible.map(secondsBy)).size === 1) return secondsBy(possible[0]!);

    const [order, ...others] = possible.filter((each) => Math.abs(secondsBy(each) - this.seconds) <= HOUR);
    const doubt = `${this.format.file}:${line}: the day and the month of "${text}" cannot be told apart`;
    if (order === undefined || others.length > 0) {
      throw new MissingFlag(`${doubt}.`, {
        flag: `--date-order ${possible[0]}`,
        advice: `Add ${possible.map((each) => `--date-order ${each} (${ORDER_NAMES[each]})`).join(' or ')}.`,
      });
    }
    this.notices.push(`${doubt}. Took ${ORDER_NAMES[order]}, which leaves no gap; --date-order overrides it.`);
    this.orders = [order];
    return secondsBy(order);
  }
}
