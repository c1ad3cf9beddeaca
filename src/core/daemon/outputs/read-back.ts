import { readIfPossible } from '../../devices/attribute-io.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { flipped } from '../../devices/fan.js';
import { isExpectedReadBack, isModeSwitch } from '../../devices/output-file.js';
import type { FileRules, WritableFile } from '../../devices/output-rules.js';
import { PolledFile } from '../../devices/polled-file.js';
import { errorCode } from '../../base/errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now } from '../../system/time.js';
import { OtherWriters } from './other-writers.js';

/** The shortest time between two corrections of one output, in seconds. */
const CORRECTION_PERIOD = 1.9;
/** cpufreq applies a write a moment later. */
const SETTLING_TIME = 0.25;
/** A read-back that was taken for the driver's own is put to the test again after this long. */
const TRUST_PERIOD = 60;

/** For an output that others drive too. What we want of it may be less than it holds. */
interface SharedState {
  others: OtherWriters;
  wanted: number;
}

interface Expectation {
  file: WritableFile;
  written: string;
  share?: SharedState;
  /** What the file showed right after the write. */
  shown?: string;
  /** Another text that this write was found to read back as. */
  tolerated?: { text: string; until: number };
}

/**
 * Watches whether an output still holds our value. A strange read-back is tested by writing once more: if it stays,
 * it is the driver's own (rounding, clamping, a lower limit) and is left in peace; if it goes, someone else wrote it.
 */
export class ReadBack {
  private readonly value: PolledFile;
  private readonly mode: PolledFile | undefined;
  /** Firmware may take a fan twice in a row, so a strange mode is never taken for the driver's own. */
  private readonly isSwitch: boolean;
  private expected: Expectation | undefined;
  private suspicion: { written: string; seen: string } | undefined;
  private pending = false;
  private wasAway = false;
  private checkFrom = -Infinity;
  private told = false;

  /** `onInterference` is called once at most. */
  constructor(
    private readonly sysfs: Sysfs,
    tracker: DeviceTracker,
    private readonly rules: FileRules,
    private readonly onInterference: (change: string) => void,
  ) {
    this.value = new PolledFile(sysfs, tracker, ({ writePath, readPath }) => writePath ?? readPath);
    this.isSwitch = isModeSwitch(tracker.selector);
    const { modeFile } = rules;
    this.mode = modeFile && new PolledFile(sysfs, tracker, (located) => modeFile.pathOf(located));
  }

  /** A write is starting, so what is read from now on proves nothing. */
  forget(file: WritableFile, value: string): void {
    if (!this.isAside(file, value)) this.expected = undefined;
  }

  expect(file: WritableFile, written: string, share?: SharedState): void {
    if (this.isAside(file, written)) return;
    const expected = (this.expected = { file, written, share });
    const { suspicion } = this;
    this.suspicion = undefined;
    this.wasAway = false;
    this.checkFrom = Math.max(this.checkFrom, now() + SETTLING_TIME);
    if (suspicion?.written === written) void this.exclusively(() => this.judge(expected, suspicion.seen));
    // Opening it now is what lets a later check see that the device was replaced.
    else void this.exclusively(() => this.readShown(expected).then(() => false));
  }

  async differs(): Promise<boolean> {
    const { expected } = this;
    if (!expected || now() < this.checkFrom) return false;
    const differs = await this.exclusively(() => this.compare(expected));
    if (!differs || expected !== this.expected) return false;
    this.checkFrom = now() + CORRECTION_PERIOD;
    return true;
  }

  /** Whether it has had another setting since our last write, or that write failed. A failed read proves nothing. */
  async wasDisturbed(file: WritableFile): Promise<boolean> {
    const { expected, rules } = this;
    if (!expected || this.wasAway) return true;
    const mode = rules.modeFile && (await readIfPossible(file.sysfs, rules.modeFile.pathOf(file)));
    if (mode !== undefined && rules.modeFile!.isTakenAway(file, mode, expected.written)) return true;
    const seen = rules.settingIn((await readIfPossible(file.sysfs, file.writePath)) ?? '');
    if (seen === '' || seen === expected.shown) return false;
    return !(await isExpectedReadBack(rules, file, expected.written, seen));
  }

  /** The device has changed hands, so a read-back that was taken for the driver's own may have been its firmware's. */
  distrust(): void {
    this.suspicion = undefined;
    if (this.expected) this.expected = { ...this.expected, tolerated: undefined };
  }

  close(): void {
    this.value.close();
    this.mode?.close();
  }

  /** A command that leaves no trace in the file says nothing about the setting that is being watched. */
  private isAside(file: WritableFile, value: string): boolean {
    const { rules, expected } = this;
    return (
      !rules.readsBack(file, value) &&
      expected !== undefined &&
      rules.readsBack(file, expected.written) &&
      rules.keyOf(value) !== rules.keyOf(expected.written)
    );
  }

  private async compare(expected: Expectation): Promise<boolean> {
    const { file, written, share, tolerated } = expected;
    const { openings } = this.value;
    if (await this.isTakenAway(expected)) return true;
    const seen = this.rules.settingIn(await this.value.read());
    // Only the kernel's reopening proves a reset: an ordinary file is replaced by whoever changes it.
    const wasReset = this.value.openings !== openings && this.sysfs.root === undefined;
    if (this.wasAway || wasReset) share?.others.forget();
    // A fan may have lost a mode that cannot be read.
    this.wasAway ||= wasReset && file.fanChannel !== undefined;
    if (this.wasAway || (wasReset && share)) return true;
    if (!this.rules.readsBack(file, written)) return wasReset;
    if (seen === '') return false;
    if (share) return this.differsFromShare(expected, share, flipped(file, Number(seen)));

    if (seen === tolerated?.text && now() < tolerated.until) return false;
    if (await isExpectedReadBack(this.rules, file, written, seen)) {
      expected.tolerated = seen === written ? undefined : { text: seen, until: Infinity };
      return false;
    }
    this.suspicion = { written, seen };
    return true;
  }

  private async differsFromShare(
    expected: Expectation,
    { others, wanted }: SharedState,
    seen: number,
  ): Promise<boolean> {
    if (expected !== this.expected || Number.isNaN(seen)) return false;
    if (await others.accepts(this.rules, expected.file, wanted, seen)) return false;
    if (seen < wanted && expected === this.expected) this.tell(`it was lowered to ${seen}`);
    return true;
  }

  private async isTakenAway(expected: Expectation): Promise<boolean> {
    const mode = await this.mode?.read().catch(() => undefined);
    if (mode === undefined || !this.rules.modeFile!.isTakenAway(expected.file, mode, expected.written)) return false;
    if (expected === this.expected)
      this.tell(`${expected.file.fanChannel ? "the fan's" : 'its'} mode was set to ${mode}`);
    return true;
  }

  private async readShown(expected: Expectation): Promise<string> {
    return (expected.shown = this.rules.settingIn(await this.value.read()));
  }

  private async judge(expected: Expectation, seen: string): Promise<boolean> {
    const after = await this.readShown(expected);
    if (after !== seen) this.tell(`it was changed to ${seen.slice(0, 40)}`);
    else if (!this.isSwitch) expected.tolerated = { text: seen, until: now() + TRUST_PERIOD };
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
