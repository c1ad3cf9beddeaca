import { DeviceNotFound, type DeviceTracker } from '../../devices/device-tracker.js';
import { Fan } from '../../devices/fan.js';
import { OutputFile } from '../../devices/output-file.js';
import { causeOf, errorCode } from '../../errors.js';
import { now } from '../../system/time.js';
import type { HandBackPlan, Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { prefixOf } from './output-plan.js';
import { ReadBack } from './read-back.js';

/** A value that the engine asked for. Of two for one file, the one with the higher `order` stands. */
export interface Demand {
  value: string;
  order: number;
  tried: boolean;
  applied: boolean;
}

/** These say that the driver objects to the write itself, so that trying again soon is no use. */
const REFUSALS = ['EINVAL', 'ERANGE', 'EACCES', 'EROFS'];
const LONGEST_PAUSE = 30;
/** After this many seconds of failed writes, a fan is better off with its firmware than stuck at its last duty. */
const LONGEST_UNDRIVEN = 5;
const QUIET_AFTER_A_FAULT = 60;

/** One writable device. It is written until the value holds, with one write pending at most. */
export class Output {
  /** The latest demand for each prefix. */
  readonly demands = new Map<string, Demand>();
  /** The real path that it was last written at. */
  file: string | undefined;
  /** All that the config may write to it. */
  ownValues: string[] = [];
  failures = 0;
  private failingSince = Infinity;
  private writing = false;
  private faultIsReported = false;
  private reportedAt = -Infinity;
  private pause = 0;
  private retryAt = 0;
  private closed = false;
  private readonly readBack: ReadBack;

  /** `isOverruled` says whether a later demand, through any resource, has been tried on the same file. */
  constructor(
    private readonly host: Host,
    private readonly originals: Originals,
    readonly tracker: DeviceTracker,
    public plan: HandBackPlan,
    private readonly isOverruled: (output: Output, demand: Demand) => boolean,
  ) {
    this.readBack = new ReadBack(host.sysfs, tracker, (change) =>
      host.log('warning', `${this.plan.name}: ${change} by another program, firmware or a reset. Putting it back.`),
    );
  }

  get isWriting(): boolean {
    return this.writing;
  }

  /** The demands that should be written now. */
  get outstanding(): Demand[] {
    if (this.writing || now() < this.retryAt) return [];
    return [...this.demands.values()].filter(({ applied }) => !applied);
  }

  want(demand: Demand): void {
    this.demands.set(prefixOf(demand.value), demand);
    this.retryAt = 0;
  }

  markUnapplied(): void {
    for (const demand of this.demands.values()) demand.applied = false;
  }

  /** Never rejects. While an earlier write hangs it does nothing, and the demand stays outstanding. */
  async write(demand: Demand): Promise<void> {
    if (this.writing || demand.applied || this.closed) return;
    this.writing = true;
    try {
      const setting = new OutputFile(this.host.sysfs, this.tracker.selector, this.tracker.find());
      this.file = this.host.sysfs.realPath(setting.path);
      if (this.file === undefined) throw new DeviceNotFound(`${setting.path} is not there`);
      if (this.isOverruled(this, demand)) {
        demand.applied = true;
        return;
      }
      await this.originals.capture(this.tracker, setting, this.plan, this.ownValues);
      if (this.closed) return;
      demand.tried = true;
      this.readBack.forget();
      const written = await setting.write(demand.value);
      demand.applied = true;
      this.succeeded(written);
      this.readBack.expect(setting, written);
    } catch (error) {
      this.failed(demand, error);
      if (now() >= this.failingSince + LONGEST_UNDRIVEN) await this.leaveFanToFirmware().catch(() => undefined);
    } finally {
      this.writing = false;
    }
  }

  /** Whether the device has lost what was written. It is then marked to be written again. */
  async hasDrifted(): Promise<boolean> {
    const standing = [...this.demands.values()].some((demand) => demand.applied && !this.isOverruled(this, demand));
    if (!standing || this.writing || !(await this.readBack.differs())) return false;
    this.markUnapplied();
    return true;
  }

  close(): void {
    this.closed = true;
    this.readBack.close();
  }

  private async leaveFanToFirmware(): Promise<void> {
    const mode = this.originals.of(this.tracker)?.found.mode;
    if (mode !== undefined && !this.closed) await new Fan(this.host.sysfs, this.tracker.find()).returnToAutomatic(mode);
  }

  private succeeded(value: string): void {
    if (this.faultIsReported) this.host.log('notice', `${this.plan.name} can be written again, and is ${value}.`);
    this.faultIsReported = false;
    this.failingSince = Infinity;
    this.pause = 0;
  }

  private failed({ value }: Demand, error: unknown): void {
    this.failures++;
    this.failingSince = Math.min(this.failingSince, now());
    this.pause = REFUSALS.includes(errorCode(error) ?? '') ? Math.min(LONGEST_PAUSE, this.pause * 2 + 0.5) : 0;
    this.retryAt = now() + this.pause;
    if (this.faultIsReported || now() < this.reportedAt + QUIET_AFTER_A_FAULT) return;
    this.faultIsReported = true;
    this.reportedAt = now();
    this.host.log(
      'error',
      `Cannot write ${value} to ${this.plan.name}: ${causeOf(error)}. Trying again until it works.`,
    );
  }
}
