import type { FileRules, WritableFile } from '../../devices/output-rules.js';
import { now, TIMED_OUT, within } from '../../system/time.js';
import { KERNEL_DEMAND_PATIENCE } from '../waiting/limits.js';

/** In seconds: long enough for the write that a read-back leads to. */
const FLOOR_LIFE = 1.8;

/**
 * For an output that the kernel or firmware drives too. What they raise it to stands, and we never lower it below
 * what the kernel's trips call for, because the kernel would not notice.
 */
export class OtherWriters {
  /** What the kernel last called for. A zone that is too slow for a write to wait for answers a read-back in time. */
  private floor = { value: 0, at: -Infinity };
  /** What we last wrote and what that read back as. Empty while someone else's value stands. */
  private ours: number[] | undefined;

  /** Brings the device to `wanted`, or as near as the others allow. Returns the value that it is left with. */
  async write(rules: FileRules, file: WritableFile, wanted: number, mayTakeOver: boolean): Promise<number> {
    const seen = await rules.readValue(file);
    const target = await this.target(rules, file, wanted, seen, KERNEL_DEMAND_PATIENCE.write);
    if (target === seen && target > wanted) {
      // A fan may show a duty and still be switched off.
      if (rules.modeFile) await rules.write(file, String(target), mayTakeOver);
      this.noteKept(seen);
      return seen;
    }
    // A write that fails may still have reached the device.
    if (this.ours) this.ours = [...new Set([...this.ours, target])];
    const written = Number(await rules.write(file, String(target), mayTakeOver));
    this.ours = [written];
    this.ours = [written, (await rules.readValue(file)) ?? written];
    return written;
  }

  /** Whether a device that holds `seen` is as it should be, as exactly as its driver shows that. */
  async accepts(rules: FileRules, file: WritableFile, wanted: number, seen: number): Promise<boolean> {
    const { ours } = this;
    const target = await this.target(rules, file, wanted, seen, KERNEL_DEMAND_PATIENCE.check);
    // A write has come in between, so what was seen is out of date.
    if (ours !== this.ours) return true;
    const holds = target === seen || (target === ours?.[0] && ours.includes(seen));
    if (holds && seen > wanted) this.noteKept(seen);
    return holds;
  }

  /** The device has been reset, so what it holds is nobody's wish. */
  forget(): void {
    this.ours = undefined;
  }

  /** The value that the device should have, given that it holds `seen`. It waits `patience` seconds for the zones. */
  private async target(
    rules: FileRules,
    file: WritableFile,
    wanted: number,
    seen: number | undefined,
    patience: number,
  ): Promise<number> {
    if (seen !== undefined && seen <= wanted) return wanted;
    // What is found at the start may be a crashed run's, or long forgotten.
    if (seen !== undefined && this.ours && !this.ours.includes(seen)) return seen;
    const value = await within(patience * 1000, rules.kernelDemand!(file));
    if (value !== TIMED_OUT) this.floor = { value, at: now() };
    else if (now() > this.floor.at + FLOOR_LIFE) return seen ?? Math.max(wanted, this.floor.value);
    return Math.max(wanted, Math.min(seen ?? Infinity, this.floor.value));
  }

  private noteKept(seen: number): void {
    if (!this.ours) this.ours = [seen];
    else if (this.ours.length > 0 && !this.ours.includes(seen)) this.ours = [];
  }
}
