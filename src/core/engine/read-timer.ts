import { TIME_TOLERANCE } from '../base/time.js';

/** In seconds: how soon a read that failed is tried again, whatever the sensor's interval. */
const SOONEST_RETRY = 0.5;
/** The pause grows to this share of the time that it has been failing, so that a dead disk is left in peace. */
const BACK_OFF = 1 / 8;

/** A sensor with at least this interval is read when it is due. With a shorter one it waits for the next poll. */
export const SHORTEST_TIMED_INTERVAL = 0.5;

/** Says when a sensor with an `interval` is read. The daemon and both simulations use it, so they read alike. */
export class ReadTimer {
  /** Reads are due at whole intervals from the first, so that a late one does not shift the rest. */
  private firstRead = NaN;
  private lastRead = -Infinity;
  private failingSince = NaN;

  /** In seconds. With 0 it is read at every poll. */
  constructor(public interval = 0) {}

  get dueAt(): number {
    const { interval, firstRead, lastRead, failingSince } = this;
    if (interval === 0 || lastRead === -Infinity) return lastRead;
    const regular = firstRead + (Math.floor((lastRead - firstRead + TIME_TOLERANCE) / interval) + 1) * interval;
    const pausesSoFar = Math.floor((lastRead - failingSince + TIME_TOLERANCE) / SOONEST_RETRY);
    const retry = failingSince + (Math.floor(pausesSoFar * (1 + BACK_OFF)) + 1) * SOONEST_RETRY;
    return retry < regular ? retry : regular;
  }

  get isRetrying(): boolean {
    return !Number.isNaN(this.failingSince);
  }

  noteRead(t: number): void {
    if (Number.isNaN(this.firstRead)) this.firstRead = t;
    this.lastRead = t;
  }

  /** Call once the engine has judged the last read. */
  noteOutcome(failed: boolean): void {
    if (!failed) this.failingSince = NaN;
    else if (!this.isRetrying && this.lastRead > -Infinity) this.failingSince = this.lastRead;
  }

  /** The next read is due at once. */
  restart(): void {
    this.firstRead = this.failingSince = NaN;
    this.lastRead = -Infinity;
  }
}
