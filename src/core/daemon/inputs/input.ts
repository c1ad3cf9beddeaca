import type { InputResource } from '../../config/types.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { ReadTimer, SHORTEST_TIMED_INTERVAL } from '../../engine/read-timer.js';
import { AWAITED } from '../../engine/sensor.js';
import { causeOf } from '../../base/errors.js';
import { CALL_TIME_LIMIT } from '../waiting/limits.js';

/** A reading, or why there is none. */
export type ReadOutcome = number | { problem: string };

/** One thing that the daemon reads. It has one read pending at most, however long that takes. */
export abstract class Input<R extends InputResource = InputResource> {
  /** The latest reading, or NaN. */
  value = NaN;
  failures = 0;
  /** No read has ended or run out of time since the start, or since the machine slept. */
  isAwaited = true;
  /** For one that is a device. */
  abstract readonly tracker: DeviceTracker | undefined;
  /** Why the latest read failed. */
  private problem = 'it has not answered yet';
  private startedAt = -Infinity;
  private pending = false;
  private readonly timer: ReadTimer;
  /** The pending read began before the machine slept. */
  private isStale = false;

  constructor(public resource: R) {
    this.timer = new ReadTimer(resource.interval);
  }

  protected abstract takeReading(): Promise<ReadOutcome>;

  /** Why a read failed that threw this. */
  protected problemOf(error: unknown): string {
    return causeOf(error);
  }

  abstract close(): void;

  /** Whether its `interval` holds. */
  protected get isTimed(): boolean {
    return true;
  }

  /** In seconds: when a read that is still pending counts as failed. */
  get timeLimit(): number {
    return CALL_TIME_LIMIT;
  }

  /** What an engine is given. */
  get reading(): number {
    return this.isAwaited ? AWAITED : this.value;
  }

  get isPending(): boolean {
    return this.pending;
  }

  /** The earliest time for its next read. */
  get dueAt(): number {
    return this.isTimed ? this.timer.dueAt : this.startedAt;
  }

  /** When it is to be read whether or not a poll is due then, or Infinity. */
  get appointedRead(): number {
    return this.timer.interval >= SHORTEST_TIMED_INTERVAL && this.isTimed && !this.pending ? this.dueAt : Infinity;
  }

  /** For a reload. */
  standFor(resource: R): void {
    this.resource = resource;
    this.timer.interval = resource.interval ?? 0;
  }

  /** A reading that was no use is taken again soon, whatever the sensor's interval. */
  noteOutcome(failed: boolean): void {
    if (!this.pending) this.timer.noteOutcome(failed);
  }

  /** After a sleep. */
  forgetReading(): void {
    // One that was failing has not been mended by that.
    if (!Number.isNaN(this.value)) {
      this.isAwaited = true;
      this.problem = 'it has not answered since the machine slept';
    }
    this.value = NaN;
    this.isStale = this.pending;
    this.timer.restart();
  }

  /** When the pending read will count as failed, or Infinity. */
  get givesUpAt(): number {
    const hasFailed = Number.isNaN(this.value) && !this.isAwaited;
    return this.pending && !hasFailed ? this.startedAt + this.timeLimit : Infinity;
  }

  /** Never rejects. `onEnd` spares the caller a promise of its own, which counts under QuickJS. */
  async read(now: number, onEnd?: () => void): Promise<void> {
    this.pending = true;
    this.startedAt = now;
    this.timer.noteRead(now);
    let outcome: ReadOutcome;
    try {
      outcome = await this.takeReading();
    } catch (error) {
      outcome = { problem: this.problemOf(error) };
    }
    if (typeof outcome !== 'number') this.fail(outcome.problem);
    else if (!this.isStale) this.accept(outcome);
    this.pending = this.isStale = false;
    onEnd?.();
  }

  giveUpIfLate(now: number): void {
    if (now >= this.givesUpAt) this.fail(`it has not answered for ${this.timeLimit} s`);
  }

  /** Why the engine has no reading from it. */
  explainLoss(): string {
    return Number.isNaN(this.value) ? this.problem : `it reads ${this.value}, which is out of its range`;
  }

  protected accept(value: number): void {
    this.value = value;
    this.isAwaited = false;
  }

  private fail(problem: string): void {
    this.accept(NaN);
    this.problem = problem;
    this.failures++;
  }
}
