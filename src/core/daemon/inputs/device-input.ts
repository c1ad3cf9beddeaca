import type { DeviceResource } from '../../config/types.js';
import { DeviceNotFound, DeviceTracker } from '../../devices/device-tracker.js';
import type { Located } from '../../devices/location.js';
import { PolledFile } from '../../devices/polled-file.js';
import { faultFlagOf, interpretReading } from '../../devices/reading.js';
import { causeOf, orUndefined } from '../../errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { Input, type ReadOutcome } from './input.js';

/** A sensor that is a file of the machine. */
export class DeviceInput extends Input<DeviceResource> {
  private readonly file: PolledFile;
  private faultFlag: PolledFile | undefined;
  private inspectedOpening = 0;

  constructor(
    private readonly sysfs: Sysfs,
    readonly tracker: DeviceTracker,
    resource: DeviceResource,
  ) {
    super(resource);
    this.file = new PolledFile(sysfs, this.tracker, ({ readPath }) => readPath);
  }

  /** A device that was never found has no disk to wake. */
  protected override get isTimed(): boolean {
    return this.file.openings > 0;
  }

  close(): void {
    this.file.close();
    this.faultFlag?.close();
  }

  protected async takeReading(): Promise<ReadOutcome> {
    try {
      let text = await this.file.read();
      // A file caught half-written is whole a moment later.
      if (text === '' && this.resource.interval === undefined) text = await this.file.read();
      if (this.inspectedOpening !== this.file.openings) this.lookForFaultFlag();
      return this.interpret(text, await this.faultFlag?.read().catch(() => undefined));
    } catch (error) {
      const path = error instanceof DeviceNotFound ? undefined : orUndefined(() => this.tracker.find().readPath);
      return { problem: path === undefined ? causeOf(error) : `${path}: ${causeOf(error)}` };
    }
  }

  private interpret(text: string, faultFlag: string | undefined): ReadOutcome {
    const located = this.file.located!;
    const reading = interpretReading(this.resource.selector, located, text, faultFlag);
    if (reading.value !== undefined) return reading.value;
    if (reading.problem === 'fault flag') return { problem: 'the chip flags a fault' };
    return { problem: `${located.readPath} holds ${text === '' ? 'nothing' : `"${text.slice(0, 40)}"`}` };
  }

  private lookForFaultFlag(): void {
    this.inspectedOpening = this.file.openings;
    this.faultFlag?.close();
    const pathOf = (located: Located) => faultFlagOf(this.sysfs, this.resource.selector, located) ?? '';
    this.faultFlag = pathOf(this.file.located!) === '' ? undefined : new PolledFile(this.sysfs, this.tracker, pathOf);
  }
}
