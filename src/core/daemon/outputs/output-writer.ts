import { readIfPossible, wholeInteger } from '../../devices/attribute-io.js';
import type { DeviceTracker } from '../../devices/device-tracker.js';
import { firmwareTakesBack } from '../../devices/fan-channels.js';
import { flipped } from '../../devices/fan.js';
import { takesAuto } from '../../devices/locate.js';
import { AUTO, type FileRules, type FoundSetting, type WritableFile } from '../../devices/output-rules.js';
import { now, within } from '../../system/time.js';
import type { HandBackPlan, Originals } from '../hand-back/originals.js';
import { DISTURBANCE_PATIENCE, LONGEST_UNDRIVEN } from '../waiting/limits.js';
import { Custody } from './custody.js';
import type { Standing } from './demand.js';
import type { FanKeeper } from './fan-keeper.js';
import type { OtherWriters } from './other-writers.js';
import type { ReadBack } from './read-back.js';

const UNKNOWN_MODE = 'its mode cannot be read, so it could not be handed back';

/** One try at bringing a device to a value. The functions are asked again after each wait. */
export interface WriteJob {
  file: WritableFile;
  plan: HandBackPlan;
  others: OtherWriters;
  /** Since when its writes have failed, or Infinity. */
  failingSince: number;
  standing(): Standing;
  isOver(): boolean;
  /** The device is about to be touched. */
  onTry(): void;
}

export interface Written {
  /** What the device is left with. */
  value: string;
  /** It is more than was asked for, for a moment, to start a fan. */
  isPulse?: boolean;
  warning?: string;
}

/** Carries out one write: the first setting goes on record, and then the device gets its value or is handed back. */
export class OutputWriter {
  readonly custody: Custody;

  constructor(
    private readonly originals: Originals,
    private readonly tracker: DeviceTracker,
    private readonly rules: FileRules,
    private readonly readBack: ReadBack,
    private readonly fan: FanKeeper | undefined,
  ) {
    this.custody = new Custody(originals, tracker, rules);
  }

  meansAuto(value: string | undefined): boolean {
    return value === AUTO && takesAuto(this.tracker.selector);
  }

  /** Gives nothing if the job was over before the device was touched. */
  async write(job: WriteJob): Promise<Written | undefined> {
    const { custody } = this;
    const { file, plan } = job;
    const first = job.standing();
    const isIdle = this.meansAuto(first.value) && !first.needsCooling;
    if (isIdle && !custody.mayHaveChanged(file) && !(await this.isKeptFromItsFirmware(file)))
      return this.leaveAlone(job);
    const found = await custody.findOriginal(file);
    if (job.isOver()) return undefined;
    const isFresh = !custody.isOnRecord;
    if (isFresh) await custody.record(file, plan, found);
    if (job.isOver()) return undefined;
    job.onTry();
    try {
      const { value, needsCooling } = job.standing();
      if (!this.meansAuto(value)) return await this.drive(job, value, found, isFresh);
      if (needsCooling && found.isIncomplete && (isFresh || !custody.takeOver(found))) throw new Error(UNKNOWN_MODE);
      // A fan whose mode is not known may well have a firmware. If not, its hand-back is full speed anyway.
      const fullSpeed = found.isIncomplete ? undefined : await this.rules.fullSpeedIfUndriven?.(file, found);
      if (fullSpeed === undefined) return await this.handBack(job, found);
      const written = await (needsCooling
        ? this.drive(job, String(fullSpeed), found, isFresh)
        : this.handBack(job, found));
      return written && { ...written, warning: undrivenWarning(needsCooling) };
    } catch (error) {
      const isUndriven = custody.wasTakenOver && now() >= job.failingSince + LONGEST_UNDRIVEN;
      if (isUndriven && !job.isOver())
        await this.rules.fallBack?.(file, found, this.originals.foundAt).catch(() => undefined);
      throw error;
    }
  }

  /** For `auto` on an output that we have not changed. */
  private async leaveAlone(job: WriteJob): Promise<Written> {
    const { rules, custody } = this;
    const { file, plan } = job;
    job.onTry();
    this.letGo(file);
    if (hasExitValue(plan)) {
      await custody.recordAsFound(file, plan, () => job.isOver());
      custody.noteHandedBack(true);
    }
    const found = rules.fullSpeedIfUndriven && (await rules.find(file));
    const isUndriven = found && !found.isIncomplete && (await rules.fullSpeedIfUndriven!(file, found)) !== undefined;
    return { value: AUTO, warning: isUndriven ? undrivenWarning(false) : undefined };
  }

  /** Whether someone has left a fan at a fixed speed that any hand-back would give to its firmware. */
  private async isKeptFromItsFirmware(file: WritableFile): Promise<boolean> {
    const { modeFile } = this.rules;
    if (!this.fan || !modeFile || !firmwareTakesBack(file.sysfs, { ...file, name: file.driver }, undefined))
      return false;
    const mode = await readIfPossible(file.sysfs, modeFile.pathOf(file));
    return mode !== undefined && !modeFile.isTakenAway(file, mode, '0');
  }

  private letGo(file: WritableFile): void {
    this.readBack.forget(file, AUTO);
    this.fan?.expect(undefined);
  }

  private async handBack({ file, plan, others }: WriteJob, found: FoundSetting): Promise<Written> {
    this.letGo(file);
    const left = await this.rules.handBack(file, { found, idleValues: plan.idleValues, afterExit: () => undefined });
    others.forget();
    this.custody.noteHandedBack(hasExitValue(plan));
    return {
      value: AUTO,
      warning: this.fan && found.isIncomplete && left ? `"auto" leaves it at ${left}.` : undefined,
    };
  }

  private async drive(job: WriteJob, asked: string, found: FoundSetting, isFresh: boolean) {
    const { fan } = this;
    if (fan?.watch.reliesOnStart(now(), Number(asked))) {
      const look = this.readBack.wasDisturbed(job.file).catch(() => true);
      if ((await within(DISTURBANCE_PATIENCE * 1000, look)) !== false) fan.watch.startAgain();
    }
    const held = isFresh ? wholeInteger(found.value) : undefined;
    const duty = fan ? await fan.dutyFor(job.file, asked, held === undefined ? held : flipped(job.file, held)) : asked;
    if (job.isOver()) return undefined;
    const mayTakeOver = this.custody.takeOver(found);
    const value = await this.apply(job, duty, mayTakeOver);
    if (!mayTakeOver) throw new Error(UNKNOWN_MODE);
    fan?.noteWritten();
    return { value, isPulse: Number(duty) > Number(asked) && fan?.watch.isPulsing(now()) };
  }

  private async apply({ file, others }: WriteJob, value: string, mayTakeOver: boolean): Promise<string> {
    const { rules, readBack } = this;
    const wanted = wholeInteger(value);
    readBack.forget(file, value);
    if (wanted === undefined || !rules.hasOtherWriters?.(file)) {
      const written = await rules.write(file, value, mayTakeOver);
      readBack.expect(file, written);
      return written;
    }
    const left = await others.write(rules, file, wanted, mayTakeOver);
    readBack.expect(file, String(left), { others, wanted: Math.min(wanted, left) });
    return String(left);
  }
}

function undrivenWarning(needsCooling: boolean): string {
  const outcome = needsCooling ? 'runs it at full speed' : 'cannot slow it down or speed it up';
  return `no firmware drives this fan, so "auto" ${outcome}. Give that level a number.`;
}

/** Such a value is written at the exit even if the output is handed back by then, so its record has to stay. */
function hasExitValue({ onExit }: HandBackPlan): boolean {
  return onExit !== 'restore' && onExit !== 'keep';
}
