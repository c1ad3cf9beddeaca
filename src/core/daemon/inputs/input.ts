import type { DeviceResource } from '../../config/types.js';
import { isKernelTemperature } from '../../config/units.js';
import { DeviceNotFound, DeviceTracker } from '../../devices/device-tracker.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { parseReading } from '../../devices/locate.js';
import type { Located } from '../../devices/location.js';
import { PolledFile } from '../../devices/polled-file.js';
import { causeOf, orUndefined } from '../../errors.js';
import type { Sysfs } from '../../system/sysfs.js';

/** A slow chip's last reading stands for this many seconds. After that, its silence is a failed read. */
export const READ_TIME_LIMIT = 5;

/** One device that the daemon reads. It has one read pending at most, however long that takes. */
export class Input {
  /** The latest reading, or NaN. */
  value = NaN;
  failures = 0;
  /** Why the latest read failed. */
  private problem = 'it has not answered yet';
  private startedAt = -Infinity;
  private pending = false;
  readonly tracker: DeviceTracker;
  private readonly file: PolledFile;
  private faultFlag: PolledFile | undefined;
  private inspectedOpening = 0;

  constructor(
    private readonly sysfs: Sysfs,
    public resource: DeviceResource,
  ) {
    this.tracker = new DeviceTracker(sysfs, resource.selector);
    this.file = new PolledFile(sysfs, this.tracker, ({ readPath }) => readPath);
  }

  get isPending(): boolean {
    return this.pending;
  }

  /** The earliest time for its next read. A device that was never found has no disk to wake. */
  get dueAt(): number {
    return this.startedAt + (this.file.openings > 0 ? (this.resource.interval ?? 0) : 0);
  }

  /** When the pending read will count as failed, or Infinity. */
  get givesUpAt(): number {
    return this.pending && !Number.isNaN(this.value) ? this.startedAt + READ_TIME_LIMIT : Infinity;
  }

  /** Never rejects. */
  async read(now: number): Promise<void> {
    this.pending = true;
    this.startedAt = now;
    try {
      let text = await this.file.read();
      // A file caught half-written is whole a moment later.
      if (text === '' && this.resource.interval === undefined) text = await this.file.read();
      if (this.inspectedOpening !== this.file.openings) this.lookForFaultFlag();
      if (this.faultFlag && (await this.faultFlag.read().catch(() => '0')) === '1') this.fail('the chip flags a fault');
      else this.accept(text);
    } catch (error) {
      const path = orUndefined(() => this.tracker.find().readPath);
      this.fail(error instanceof DeviceNotFound || path === undefined ? causeOf(error) : `${path}: ${causeOf(error)}`);
    }
    this.pending = false;
  }

  giveUpIfLate(now: number): void {
    if (now >= this.givesUpAt) this.fail(`it has not answered for ${READ_TIME_LIMIT} s`);
  }

  /** Why the engine has no reading from it. */
  explainLoss(): string {
    return Number.isNaN(this.value) ? this.problem : `it reads ${this.value}, which is out of its range`;
  }

  close(): void {
    this.file.close();
    this.faultFlag?.close();
  }

  private accept(text: string): void {
    const { driver, readPath } = this.file.located!;
    const value = parseReading(this.resource.selector, text);
    if (Number.isNaN(value)) this.fail(`${readPath} holds ${text === '' ? 'nothing' : `"${text.slice(0, 40)}"`}`);
    else if (driverNamed(driver).isFalseTemperature(value) && isKernelTemperature(this.resource))
      this.fail(`it reads ${value}`);
    else this.value = value;
  }

  private fail(problem: string): void {
    this.value = NaN;
    this.problem = problem;
    this.failures++;
  }

  private lookForFaultFlag(): void {
    this.inspectedOpening = this.file.openings;
    this.faultFlag?.close();
    const { kind } = this.resource;
    const faultFlagOf = ({ readPath }: Located) => kind.faultFlag!(readPath);
    const hasFlag = kind.faultFlag && this.sysfs.access(faultFlagOf(this.file.located!)).exists;
    this.faultFlag = hasFlag ? new PolledFile(this.sysfs, this.tracker, faultFlagOf) : undefined;
  }
}
