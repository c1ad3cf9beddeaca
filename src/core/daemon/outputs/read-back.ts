import { wholeInteger } from '../../devices/attribute-io.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { modePath } from '../../devices/fan.js';
import { deviceKindOf } from '../../devices/locate.js';
import type { OutputFile } from '../../devices/output-file.js';
import { PolledFile } from '../../devices/polled-file.js';
import { errorCode } from '../../errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now } from '../../system/time.js';
import { prefixOf } from './output-plan.js';

/** The shortest time between two corrections of one output, in seconds. */
const CORRECTION_PERIOD = 1.9;
/** cpufreq applies a write a moment later. */
const SETTLING_TIME = 0.25;
/** A read-back that was taken for the driver's own is put to the test again after this long. */
const TRUST_PERIOD = 60;

interface Expectation {
  setting: OutputFile;
  written: string;
  /** Another text that this write was found to read back as. */
  tolerated?: { text: string; until: number };
}

/**
 * Watches whether an output still holds our value. A strange read-back is tested by writing once more: if it stays,
 * it is the driver's own (rounding, clamping, a lower limit) and is left in peace; if it goes, someone else wrote it.
 */
export class ReadBack {
  private readonly value: PolledFile;
  private readonly mode: PolledFile;
  private expected: Expectation | undefined;
  private suspicion: { written: string; seen: string } | undefined;
  private pending = false;
  private wasAway = false;
  private checkFrom = -Infinity;
  private told = false;

  /** `onInterference` is called once at most. */
  constructor(
    private readonly sysfs: Sysfs,
    private readonly tracker: DeviceTracker,
    private readonly onInterference: (change: string) => void,
  ) {
    this.value = new PolledFile(sysfs, tracker, ({ writePath, readPath }) => writePath ?? readPath);
    this.mode = new PolledFile(sysfs, tracker, modePath);
  }

  /** A write is starting, so what is read from now on proves nothing. */
  forget(): void {
    this.expected = undefined;
  }

  expect(setting: OutputFile, written: string): void {
    const expected = (this.expected = { setting, written });
    const { suspicion } = this;
    this.suspicion = undefined;
    this.wasAway = false;
    this.checkFrom = Math.max(this.checkFrom, now() + SETTLING_TIME);
    if (suspicion?.written === written) void this.exclusively(() => this.judge(expected, suspicion.seen));
    // Opening it now is what lets a later check see that the device was replaced.
    else void this.exclusively(() => this.value.read().then(() => false));
  }

  async differs(): Promise<boolean> {
    const { expected } = this;
    if (!expected || now() < this.checkFrom) return false;
    const differs = await this.exclusively(() => this.compare(expected));
    if (!differs || expected !== this.expected) return false;
    this.checkFrom = now() + CORRECTION_PERIOD;
    return true;
  }

  close(): void {
    this.value.close();
    this.mode.close();
  }

  private async compare(expected: Expectation): Promise<boolean> {
    const { setting, written, tolerated } = expected;
    const { openings } = this.value;
    const isFan = deviceKindOf(this.tracker.selector).output?.hasMode;
    // Side by side, they wake the process once.
    const [taken, value] = await Promise.allSettled([isFan && this.isOutOfManualMode(expected), this.value.read()]);
    if (taken.status === 'fulfilled' && taken.value) return true;
    if (value.status === 'rejected') throw value.reason;
    const seen = value.value;
    if (this.wasAway) return true;
    // Only the kernel's reopening proves a reset: an ordinary file is replaced by whoever changes it.
    const wasReset = this.value.openings !== openings && this.sysfs.root === undefined;
    if (!setting.readsBack || prefixOf(written) !== '') return wasReset;

    if (seen === '' || (seen === tolerated?.text && now() < tolerated.until)) return false;
    if (await setting.explains(written, seen)) {
      expected.tolerated = seen === written ? undefined : { text: seen, until: Infinity };
      return false;
    }
    this.suspicion = { written, seen };
    return true;
  }

  private async isOutOfManualMode(expected: Expectation): Promise<boolean> {
    const mode = wholeInteger(await this.mode.read().catch(() => undefined));
    if (mode === undefined || driverNamed(expected.setting.located.driver).isManualMode(mode)) return false;
    if (expected === this.expected) this.tell(`the fan's mode was set to ${mode}`);
    return true;
  }

  private async judge(expected: Expectation, seen: string): Promise<boolean> {
    const after = await this.value.read();
    if (after === seen) expected.tolerated = { text: seen, until: now() + TRUST_PERIOD };
    else this.tell(`it was changed to ${seen.slice(0, 40)}`);
    return false;
  }

  private async exclusively(look: () => Promise<boolean>): Promise<boolean> {
    if (this.pending) return false;
    this.pending = true;
    try {
      return await look();
    } catch (error) {
      // A file that is write-only, or fails for a moment, still holds its value. One that is gone comes back without.
      if (['EBUSY', 'ENOENT', 'ENODEV', undefined].includes(errorCode(error))) this.wasAway = true;
      return false;
    } finally {
      this.pending = false;
    }
  }

  private tell(change: string): void {
    if (!this.told) this.onInterference(change);
    this.told = true;
  }
}
