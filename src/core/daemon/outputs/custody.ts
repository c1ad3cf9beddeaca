import type { DeviceTracker } from '../../devices/device-tracker.js';
import type { FileRules, FoundSetting, WritableFile } from '../../devices/output-rules.js';
import { now } from '../../system/time.js';
import type { HandBackPlan, Originals } from '../hand-back/originals.js';
import type { Original } from '../hand-back/state-file.js';
import { LONGEST_UNKNOWN_MODE } from '../waiting/limits.js';

/** Takes one output over, with its first setting on record before that, and gives it up again for `auto`. */
export class Custody {
  /** All that the config may write to it, where level 0 has a value to hand back in their place, or `auto`. */
  ownValues: string[] = [];
  wasTakenOver = false;
  private firstTriedAt = Infinity;
  private hasHandedBack = false;
  /** It is on record only for the sake of an `on-exit` value. */
  private isAsFound = false;

  constructor(
    private readonly originals: Originals,
    private readonly tracker: DeviceTracker,
    private readonly rules: FileRules,
  ) {}

  get isOnRecord(): boolean {
    return this.originals.of(this.tracker) !== undefined;
  }

  /** Call before each write. Gives what the output held before the first: from the record, or else from the device. */
  findOriginal(file: WritableFile): Promise<FoundSetting> {
    this.firstTriedAt = Math.min(this.firstTriedAt, now());
    return this.find(file);
  }

  /** Puts it on record without a write to follow. */
  async recordAsFound(file: WritableFile, plan: HandBackPlan, isOver: () => boolean): Promise<void> {
    const found = await this.find(file);
    if (!isOver() && !this.isOnRecord) await this.originals.add(this.tracker, plan, found);
  }

  /** Resolves once it is on disk. */
  async record(file: WritableFile, plan: HandBackPlan, found: FoundSetting): Promise<void> {
    // What was found may be another device's.
    this.tracker.confirmAt(file.realPath);
    await this.originals.add(this.tracker, plan, found);
  }

  /** Call right before a write. Returns whether that may take the device from its firmware. */
  takeOver(found: FoundSetting): boolean {
    const mayTakeOver = !found.isIncomplete || now() >= this.firstTriedAt + LONGEST_UNKNOWN_MODE;
    this.wasTakenOver ||= mayTakeOver;
    this.isAsFound = false;
    return mayTakeOver;
  }

  /** Whether this run or a crashed one may have changed the file, under any name. */
  mayHaveChanged({ realPath }: WritableFile): boolean {
    const { originals } = this;
    const isUnknown = originals.problem !== undefined && !this.hasHandedBack;
    const own = originals.of(this.tracker);
    const isOfFile = (each: Original) => (each === own ? !this.isAsFound : originals.fileOf(each) === realPath);
    return isUnknown || originals.all.some(isOfFile);
  }

  /** The next write takes it over afresh. Without `keepsRecord`, the exit leaves it alone too. */
  noteHandedBack(keepsRecord: boolean): void {
    const original = this.originals.of(this.tracker);
    this.hasHandedBack = true;
    this.firstTriedAt = Infinity;
    this.isAsFound = keepsRecord;
    if (keepsRecord) return;
    this.wasTakenOver = false;
    if (original) this.originals.forget(original);
  }

  private async find(file: WritableFile): Promise<FoundSetting> {
    const { rules, originals, tracker } = this;
    const original = originals.of(tracker);
    if (!original) return originals.believed(tracker, file, await rules.find(file), this.ownValues);
    if (!original.found.isIncomplete || !rules.findAgain) return original.found;
    const isTouched = this.wasTakenOver || originals.isInherited(original);
    const found = await rules.findAgain(file, original.found, isTouched);
    if (found !== original.found) originals.amend(original, { found });
    return found;
  }
}
