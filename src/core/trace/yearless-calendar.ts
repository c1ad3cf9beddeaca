import { DAY, dayNumber, SOME_YEAR } from './stamps.js';

const NEXT_YEAR = dayNumber(SOME_YEAR + 1, 1, 1);
const YEAR = (NEXT_YEAR - dayNumber(SOME_YEAR, 1, 1)) * DAY;
const LEAP_DAY = dayNumber(SOME_YEAR, 2, 29);

/** Dates without a year, as syslog writes them, are all read as days of one leap year. This mends the two seams. */
export class YearlessCalendar {
  private seconds = 0;
  private lastDay = NaN;

  /** The seconds to add to a time on `day`, which without them lies `step` after the last row. */
  correction(day: number, step: number): number {
    if (day >= NEXT_YEAR) return 0;
    if (step + this.seconds < -YEAR / 2) this.seconds += YEAR;
    if (this.lastDay === LEAP_DAY - 1 && day === LEAP_DAY + 1) this.seconds -= DAY;
    this.lastDay = day;
    return this.seconds;
  }
}
