import { now } from '../system/time.js';

/** In seconds. The two clocks drift apart by more only when the time of day is set, or the machine sleeps. */
const CLOCK_STEP = 1;

/**
 * Judges whether a file is too old, from one look after another. Once it has seen a write it counts on the clock that
 * never jumps, so that setting the time of day neither ages a file nor makes a dead one young again.
 */
export class FileAge {
  private stamp: number | undefined;
  /** By `now()`, or NaN if the stamp cannot be believed. */
  private writtenAt = NaN;
  private lookedAt = NaN;
  private clockOffset = NaN;

  /** Why the file is no use, if so. `stamp` is `Sysfs.modifiedAt`'s, and `maxAge` in seconds. */
  problem(stamp: number | undefined, maxAge: number): string | undefined {
    if (stamp === undefined) return undefined;
    const [time, timeOfDay] = [now(), Date.now() / 1000];
    if (stamp !== this.stamp) this.writtenAt = time - this.ageOfNewStamp(timeOfDay - stamp, timeOfDay - time, maxAge);
    this.stamp = stamp;
    this.lookedAt = time;
    this.clockOffset = timeOfDay - time;

    const age = time - this.writtenAt;
    if (Number.isNaN(age)) return 'the time of its last write lies in the future';
    return age > maxAge ? `it was last written ${Math.ceil(age)} s ago, and its max-age is ${maxAge} s` : undefined;
  }

  private ageOfNewStamp(apparentAge: number, clockOffset: number, maxAge: number): number {
    if (this.stamp === undefined && apparentAge < -maxAge) return NaN;
    const wasClockSet = Math.abs(clockOffset - this.clockOffset) > CLOCK_STEP;
    // The write came since the last look, but it may have been stamped by the clock as it was before.
    const sinceLook = now() - this.lookedAt;
    return Math.max(0, wasClockSet ? Math.min(apparentAge, sinceLook) : apparentAge);
  }
}
