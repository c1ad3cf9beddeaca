import { readInteger } from '../../devices/attribute-io.js';
import type { FileRules, WritableFile } from '../../devices/output-rules.js';
import { now, TIMED_OUT, within } from '../../system/time.js';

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

  constructor(private readonly rules: FileRules) {}

  /** The value that the device should have, given that it holds `seen`. It waits `patience` seconds for the zones. */
  async target(file: WritableFile, wanted: number, seen: number, patience: number): Promise<number> {
    if (!(seen > wanted)) return wanted;
    // What is found at the start may be a crashed run's, or long forgotten.
    if (this.ours && !this.ours.includes(seen)) return seen;
    if (now() > this.floor.at + FLOOR_LIFE) {
      const value = await within(patience * 1000, this.rules.kernelDemand!(file));
      if (value === TIMED_OUT) return seen;
      this.floor = { value, at: now() };
    }
    return Math.max(wanted, Math.min(seen, this.floor.value));
  }

  /** Whether the device holds `target` already, as exactly as its driver shows that. */
  holds(target: number, seen: number): boolean {
    return target === seen || (target === this.ours?.[0] && this.ours.includes(seen));
  }

  /** Call when the device is left at `seen`, above what we want. */
  noteKept(seen: number): void {
    if (this.ours && !this.ours.includes(seen)) this.ours = [];
    else this.ours ??= [seen];
  }

  /** The device has been reset, so what it holds is nobody's wish. */
  forget(): void {
    this.ours = undefined;
  }

  /** A write that fails may still have reached the device. */
  noteAttempt(value: number): void {
    this.ours?.push(value);
    if (this.ours) this.ours = [...new Set(this.ours)];
  }

  async noteWritten({ sysfs, writePath }: WritableFile, written: number): Promise<void> {
    this.ours = [written];
    this.ours.push((await readInteger(sysfs, writePath)) ?? written);
  }
}
