import type { DeviceResource } from '../../config/types.js';
import { DeviceNotFound, DeviceTracker } from '../../devices/device-tracker.js';
import { FileAge } from '../../devices/file-age.js';
import type { GpuLulls } from '../../devices/gpu-lull.js';
import { ASLEEP, gpuBehind, isSuspended, wasCaughtAsleep } from '../../devices/gpu-sleep.js';
import type { Located } from '../../devices/location.js';
import { PolledFile } from '../../devices/polled-file.js';
import { faultFlagOf, interpretReading } from '../../devices/reading.js';
import { causeOf, orUndefined } from '../../base/errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { Input, type ReadOutcome } from './input.js';

/** A sensor that is a file of the machine. */
export class DeviceInput extends Input<DeviceResource> {
  private readonly file: PolledFile;
  private faultFlag: PolledFile | undefined;
  private inspectedOpening = 0;
  private age = new FileAge();
  /** The hwmon directory of the GPU that it belongs to, if any. */
  private gpu: string | undefined;

  constructor(
    private readonly sysfs: Sysfs,
    readonly tracker: DeviceTracker,
    private readonly lulls: GpuLulls,
    resource: DeviceResource,
  ) {
    super(resource);
    this.file = new PolledFile(sysfs, this.tracker, ({ readPath }) => readPath);
  }

  /** A device that was never found has no disk to wake, and a GPU's sleep is seen without touching it. */
  protected override get isTimed(): boolean {
    return this.file.openings > 0 && this.value !== ASLEEP;
  }

  override forgetReading(): void {
    super.forgetReading();
    // Only the time of day has counted the sleep.
    this.age = new FileAge();
  }

  close(): void {
    this.file.close();
    this.faultFlag?.close();
  }

  protected takeReading(): Promise<ReadOutcome> {
    // A device that works is known. Any other may have come, or come back under another number.
    if (!Number.isFinite(this.value)) this.lookForGpu();
    return this.gpu === undefined ? this.readFile() : this.readGpu(this.gpu);
  }

  protected override problemOf(error: unknown): string {
    const path = error instanceof DeviceNotFound ? undefined : orUndefined(() => this.tracker.find().readPath);
    return path === undefined ? causeOf(error) : `${path}: ${causeOf(error)}`;
  }

  private lookForGpu(): void {
    const path = orUndefined(() => this.tracker.find().readPath);
    this.gpu = path && gpuBehind(this.sysfs, path);
  }

  private async readGpu(gpu: string): Promise<ReadOutcome> {
    const lull = this.lulls.of(gpu);
    try {
      if (!isSuspended(this.sysfs, gpu)) {
        return (await lull.isOn()) && Number.isFinite(this.value) ? this.value : await this.readFile();
      }
    } catch (error) {
      if (!wasCaughtAsleep(this.sysfs, gpu, error)) throw error;
    }
    lull.noteAsleep();
    return ASLEEP;
  }

  private async readFile(): Promise<ReadOutcome> {
    const { interval, maxAge } = this.resource;
    // Asked first, so that old text is never taken with the time of a later write.
    const stamp = maxAge && (await this.sysfs.modifiedAt?.((this.file.located ?? this.tracker.find()).readPath));
    let text = await this.file.read();
    // A file caught half-written is whole a moment later.
    if (text === '' && interval === undefined) text = await this.file.read();
    if (this.inspectedOpening !== this.file.openings) this.inspectDevice();
    const staleness = maxAge && this.age.problem(stamp, maxAge);
    if (staleness) return { problem: `${this.file.located!.readPath}: ${staleness}` };
    return this.interpret(text, this.faultFlag && (await this.faultFlag.read().catch(() => undefined)));
  }

  private interpret(text: string, faultFlag: string | undefined): ReadOutcome {
    const located = this.file.located!;
    const reading = interpretReading(this.resource.selector, located, text, faultFlag);
    if (reading.value !== undefined) return reading.value;
    if (reading.problem === 'fault flag') return { problem: 'the chip flags a fault' };
    return { problem: `${located.readPath} holds ${text === '' ? 'nothing' : `"${text.slice(0, 40)}"`}` };
  }

  private inspectDevice(): void {
    this.inspectedOpening = this.file.openings;
    this.gpu = gpuBehind(this.sysfs, this.file.located!.readPath);
    this.faultFlag?.close();
    const pathOf = (located: Located) => faultFlagOf(this.sysfs, this.resource.selector, located) ?? '';
    this.faultFlag = pathOf(this.file.located!) === '' ? undefined : new PolledFile(this.sysfs, this.tracker, pathOf);
  }
}
