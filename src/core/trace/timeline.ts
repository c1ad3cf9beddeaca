import { counted } from '../counted.js';
import { UserError } from '../errors.js';
import { Tally } from './tally.js';

const MICROSECONDS = 1e6;
/** A pause is worth a notice when it is this long, and this many times the mean of the other steps. */
const LONG_GAP = { seconds: 60, steps: 20 };
/** With this many steps back, and more of them than forwards, the rows are in the wrong order. */
const MANY_STEPS_BACK = 3;

/** Turns the times in a file into seconds since its first row, which never go back. */
export class Timeline {
  t = 0;
  private origin = NaN;
  /** The origin before the last row, if time went back there. */
  private formerOrigin = NaN;
  private stepsForward = 0;
  private readonly stepsBack = new Tally();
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
      this.longestGap = step;
      this.longestGapLine = line;
    }
    this.t = t;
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
    const usualStep = (this.t - longestGap) / (stepsForward - 1);
    if (longestGap >= LONG_GAP.seconds && longestGap > usualStep * LONG_GAP.steps) {
      notices.push(
        `The longest gap between rows is ${Math.round(longestGap)} s, before line ${this.longestGapLine}. The last readings hold during a gap.`,
      );
    }
    return notices;
  }
}
