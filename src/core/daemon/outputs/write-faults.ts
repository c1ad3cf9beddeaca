import { causeOf, errorCode } from '../../base/errors.js';
import type { Log, Priority } from '../../system/log.js';
import { now } from '../../system/time.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { RETRY_PAUSE } from '../waiting/limits.js';

/** These say that the driver objects to the write itself, so that trying again soon is no use. */
const REFUSALS = ['EINVAL', 'ERANGE', 'EACCES', 'EROFS', 'ENODATA', 'ENOTSUP'];
/** In seconds: an output that keeps failing and recovering is reported no more often than this. */
const QUIET_AFTER_A_FAULT = 60;

/** Keeps count of one output's failed and late writes, tells the log of them, and says when to try again. */
export class WriteFaults {
  count = 0;
  /** Why the last write failed, until one works. */
  problem: string | undefined;
  failingSince = Infinity;
  /** In seconds. */
  pause = 0;
  private isReported = false;
  private reportedAt = -Infinity;

  constructor(private readonly log: Log) {}

  failed(name: string, value: string, error: unknown): void {
    this.count++;
    this.problem = causeOf(error);
    this.failingSince = Math.min(this.failingSince, now());
    const usual = now() < this.failingSince + RETRY_PAUSE.laterAfter ? RETRY_PAUSE.soon : RETRY_PAUSE.later;
    const isRefusal = REFUSALS.includes(errorCode(error) ?? '');
    this.pause = isRefusal ? Math.min(RETRY_PAUSE.refused, this.pause * 2 + RETRY_PAUSE.soon) : usual;
    this.report('error', `Cannot write ${value} to ${name}: ${this.problem}. Trying again until it works.`);
  }

  isLate(name: string, value: string): void {
    this.report('warning', `${name}: ${value} was asked for, and is not applied yet: ${NO_ANSWER}.`);
  }

  /** A hand-back may have nothing to write, and so does not show that writes work again. */
  succeeded(name: string, value: string, isHandBack: boolean): void {
    const news = isHandBack ? 'is handed back, so the tries end' : `can be written again, and is ${value}`;
    if (this.isReported) this.log('notice', `${name} ${news}.`);
    this.isReported = false;
    this.problem = undefined;
    this.failingSince = Infinity;
    this.pause = 0;
  }

  private report(priority: Priority, message: string): void {
    if (this.isReported || now() < this.reportedAt + QUIET_AFTER_A_FAULT) return;
    this.isReported = true;
    this.reportedAt = now();
    this.log(priority, message);
  }
}
