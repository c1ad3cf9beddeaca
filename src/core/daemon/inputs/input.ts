import type { DeviceResource } from '../../config/types.js';
import { DeviceNotFound, DeviceTracker } from '../../devices/device-tracker.js';
import type { Located } from '../../devices/location.js';
import { PolledFile } from '../../devices/polled-file.js';
import { faultFlagOf, interpretReading } from '../../devices/reading.js';
import { ReadTimer, SHORTEST_TIMED_INTERVAL } from '../../engine/read-timer.js';
import { causeOf, orUndefined } from '../../errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { CALL_TIME_LIMIT } from '../waiting/limits.js';

/** One device that the daemon reads. It has one read pending at most, however long that takes. */
export class Input {
  /** The latest reading, or NaN. */
  value = NaN;
  failures = 0;
  /** Why the latest read failed. */
  private problem = 'it has not answered yet';
  private startedAt = -Infinity;
  private pending = false;
  private readonly file: PolledFile;
  private faultFlag: PolledFile | undefined;
  private inspectedOpening = 0;
  private readonly timer: ReadTimer;
  /** The pending read began before the machine slept. */
  private isStale = false;

  constructor(
    private readonly sysfs: Sysfs,
    readonly tracker: DeviceTracker,
    public resource: DeviceResource,
  ) {
    this.timer = new ReadTimer(resource.interval);
    this.file = new PolledFile(sysfs, this.tracker, ({ readPath }) => readPath);
  }

  get isPending(): boolean {
    return this.pending;
  }

  /** The earliest time for its next read. A device that was never found has no disk to wake. */
  get dueAt(): number {
    return this.file.openings > 0 ? this.timer.dueAt : this.startedAt;
  }

  /** When it is to be read whether or not a poll is due then, or Infinity. */
  get appointedRead(): number {
    const isTimed = this.timer.interval >= SHORTEST_TIMED_INTERVAL && this.file.openings > 0 && !this.pending;
    return isTimed ? this.timer.dueAt : Infinity;
  }

  /** For a reload. */
  standFor(resource: DeviceResource): void {
    this.resource = resource;
    this.timer.interval = resource.interval ?? 0;
  }

  /** A reading that was no use is taken again soon, whatever the sensor's interval. */
  noteOutcome(failed: boolean): void {
    if (!this.pending) this.timer.noteOutcome(failed);
  }

  /** After a sleep. */
  forgetReading(): void {
    this.value = NaN;
    this.problem = 'it has not answered since the machine slept';
    this.isStale = this.pending;
    this.timer.restart();
  }

  /** When the pending read will count as failed, or Infinity. */
  get givesUpAt(): number {
    return this.pending && !Number.isNaN(this.value) ? this.startedAt + CALL_TIME_LIMIT : Infinity;
  }

  /** Never rejects. */
  async read(now: number): Promise<void> {
    this.pending = true;
    this.startedAt = now;
    this.timer.noteRead(now);
    try {
      let text = await this.file.read();
      // A file caught half-written is whole a moment later.
      if (text === '' && this.resource.interval === undefined) text = await this.file.read();
      if (this.inspectedOpening !== this.file.openings) this.lookForFaultFlag();
      const flag = await this.faultFlag?.read().catch(() => undefined);
      if (!this.isStale) this.accept(text, flag);
    } catch (error) {
      const path = orUndefined(() => this.tracker.find().readPath);
      this.fail(error instanceof DeviceNotFound || path === undefined ? causeOf(error) : `${path}: ${causeOf(error)}`);
    }
    this.pending = this.isStale = false;
  }

  giveUpIfLate(now: number): void {
    if (now >= this.givesUpAt) this.fail(`it has not answered for ${CALL_TIME_LIMIT} s`);
  }

  /** Why the engine has no reading from it. */
  explainLoss(): string {
    return Number.isNaN(this.value) ? this.problem : `it reads ${this.value}, which is out of its range`;
  }

  close(): void {
    this.file.close();
    this.faultFlag?.close();
  }

  private accept(text: string, faultFlag: string | undefined): void {
    const located = this.file.located!;
    const reading = interpretReading(this.resource.selector, located, text, faultFlag);
    if (reading.value !== undefined) this.value = reading.value;
    else if (reading.problem === 'fault flag') this.fail('the chip flags a fault');
    else this.fail(`${located.readPath} holds ${text === '' ? 'nothing' : `"${text.slice(0, 40)}"`}`);
  }

  private fail(problem: string): void {
    this.value = NaN;
    this.problem = problem;
    this.failures++;
  }

  private lookForFaultFlag(): void {
    this.inspectedOpening = this.file.openings;
    this.faultFlag?.close();
    const pathOf = (located: Located) => faultFlagOf(this.sysfs, this.resource.selector, located) ?? '';
    this.faultFlag = pathOf(this.file.located!) === '' ? undefined : new PolledFile(this.sysfs, this.tracker, pathOf);
  }
}
