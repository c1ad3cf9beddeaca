import { counted } from '../text/counted.js';
import { UserError } from '../base/errors.js';
import { Tally } from './tally.js';

const YEAR = 365.25 * 86_400;
const MICROSECONDS = 1e6;
/** A pause is worth a notice when it is this long, and this many times the mean of the other steps. */
const LONG_GAP = { seconds: 60, steps: 20 };
/** With this many steps back, and more of them than forwards, the rows are in the wrong order. */
const MANY_STEPS_BACK = 3;

/** No log is this long. A step of this size is a clock being set, as on a board that starts in 1970. */
const LONGEST_LOG = 10 * YEAR;
const MOST_CLOCK_SETTINGS = 2;
/** No logger is faster than this many seconds a row, once there are enough rows to tell. */
const FASTEST = { step: 1e-5, rows: 20 };

/** Turns the times in a file into seconds since its first row, which never go back. */
export class Timeline {
  t = 0;
  private origin = NaN;
  /** The origin before the last row, if time went back there. */
  private formerOrigin = NaN;
  private stepsForward = 0;
  private readonly stepsBack = new Tally();
  private readonly clockSettings = new Tally();
  private longestGap = 0;
  private longestGapLine = 0;

  constructor(private readonly file: string) {}

  advance(seconds: number, line: number): void {
    if (Number.isNaN(this.origin)) this.origin = seconds;
    // A single row that was out of place, or had lost digits, must not shift all the later ones.
    if (seconds - this.formerOrigin > this.t) this.origin = this.formerOrigin;
    this.formerOrigin = NaN;
    const t = Math.round((seconds - this.origin) * MICROSECONDS) / MICROSECONDS;
    const step = t - this.t;
    if (step < 0) {
      this.stepsBack.add(line, `by ${Number((-step).toFixed(3))} s`);
      this.formerOrigin = this.origin;
      this.origin = seconds - this.t;
      return;
    }
    if (step > 0) this.stepsForward++;
    if (step > this.longestGap) {
      if (step > LONGEST_LOG && this.stepsForward > 1) return this.setClock(seconds, step, line);
      this.longestGap = step;
      this.longestGapLine = line;
    }
    this.t = t;
  }

  private setClock(seconds: number, step: number, line: number): void {
    this.clockSettings.add(line, `by ${Math.round(step / YEAR)} years`);
    this.stepsForward--;
    this.origin = seconds - this.t;
  }

  /** Such a length comes of a time column that was misread. */
  refuseImpossible(rows: number): void {
    const { t, clockSettings, file } = this;
    const refuse = (finding: string) =>
      new UserError(`${file}: ${finding}, which cannot be true.`, {
        hint: 'Give the unit of the time with --time-unit, another column with --time, or the time between rows with --step.',
      });
    if (clockSettings.count > MOST_CLOCK_SETTINGS) {
      throw refuse(`time leaps ahead at ${clockSettings.places()}`);
    }
    if (t > LONGEST_LOG) throw refuse(`its ${rows} rows would last ${Math.round(t / YEAR)} years`);
    if (rows >= FASTEST.rows && t < rows * FASTEST.step) throw refuse(`its ${rows} rows would last ${t} s`);
  }

  /** A clock that was set back now and then can be lived with, but not a table that is sorted another way. */
  refuseDisorder(): void {
    const { count, firstLine } = this.stepsBack;
    if (count === 0 || (this.stepsForward > 0 && (count < MANY_STEPS_BACK || count * 2 < this.stepsForward))) return;
    throw new UserError(
      `${this.file}:${firstLine}: time goes backwards here, and in ${counted(count, 'row')} altogether.`,
      {
        hint: 'Sort the rows by time, oldest first, or ignore the times with --step.',
      },
    );
  }

  notices(): string[] {
    const { longestGap, stepsBack, stepsForward } = this;
    const notices: string[] = [];
    if (stepsBack.count > 0) {
      notices.push(
        `Time goes backwards ${stepsBack.count === 1 ? 'once' : `${stepsBack.count} times`}: ${stepsBack.places()}. The rows are kept in file order, and no time passes at such a jump.`,
      );
    }
    if (this.clockSettings.count > 0) {
      notices.push(
        `Time leaps ahead at ${this.clockSettings.places()}. Took that as the clock being set, so no time passes there.`,
      );
    }
    const usualStep = (this.t - longestGap) / (stepsForward - 1);
    if (longestGap >= LONG_GAP.seconds && longestGap > usualStep * LONG_GAP.steps) {
      notices.push(
        `The longest gap between rows is ${Math.round(longestGap)} s, before line ${this.longestGapLine}. The last readings hold during a gap.`,
      );
    }
    return notices;
  }
}
