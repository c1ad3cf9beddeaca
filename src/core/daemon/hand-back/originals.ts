import { DeviceTracker } from '../../devices/device-tracker.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { selectorKey } from '../../devices/location.js';
import { OutputFile } from '../../devices/output-file.js';
import type { FoundSetting } from '../../devices/output-rules.js';
import { causeOf } from '../../errors.js';
import { TIMED_OUT, within } from '../../system/time.js';
import type { HandBackHost } from '../host.js';
import { loadState, type Original, saveState, STATE_FILE } from './state-file.js';

const HAND_BACK_PATIENCE_MS = 2000;
const NO_ANSWER = 'the driver does not answer';

export type HandBackPlan = Pick<Original, 'name' | 'onExit' | 'idleValues'>;

type Device = Pick<Original, 'selector' | 'identity'>;

/** One numbered path may have stood for several devices in turn. */
const keyOf = ({ selector, identity }: Device) => selectorKey(selector) + JSON.stringify(identity ?? '');

export interface HandBackResult {
  name: string;
  /** What was written, in words. Absent when it failed, or there was nothing to write. */
  restored?: string;
  failure?: string;
}

/** The settings that the hardware had before we touched it, kept on disk so that they outlast a crash. */
export class Originals {
  /** Why the state file that was there could not be used. */
  readonly problem: string | undefined;
  /** An earlier run left settings changed. */
  readonly inherited: boolean;
  private readonly byKey = new Map<string, Original>();
  private haltIsUnderWay: boolean;
  private unsaved = false;

  constructor(private readonly host: HandBackHost) {
    const { halting, originals, problem } = loadState(host.state);
    this.haltIsUnderWay = halting;
    this.problem = problem;
    this.inherited = originals.length > 0;
    for (const original of originals) this.byKey.set(keyOf(original), original);
  }

  get halting(): boolean {
    return this.haltIsUnderWay;
  }

  set halting(halting: boolean) {
    if (halting === this.haltIsUnderWay) return;
    this.haltIsUnderWay = halting;
    this.save();
  }

  get all(): Original[] {
    return [...this.byKey.values()];
  }

  of(device: Device): Original | undefined {
    return this.byKey.get(keyOf(device));
  }

  /**
   * Call before each write. The first run's finding stands, whichever name or path the file is reached by.
   * `ownValues` are all that the config may write to it.
   */
  async capture(tracker: DeviceTracker, setting: OutputFile, plan: HandBackPlan, ownValues: string[]): Promise<void> {
    if (this.of(tracker)) return;
    const fresh = this.believable(await setting.find(), setting, plan.idleValues.length > 0 ? ownValues : []);
    const file = tracker.writtenFile();
    const earlier = this.all.find((original) => this.fileOf(original) === file)?.found;
    const found = earlier ? { value: earlier.value, mode: earlier.mode ?? fresh.mode } : fresh;
    this.add({ ...plan, selector: tracker.selector, identity: tracker.identity, found });
  }

  add(original: Original): void {
    this.byKey.set(keyOf(original), original);
    this.save();
  }

  /** A new config may hand the same output back in another way. */
  replan(device: Device, plan: HandBackPlan): void {
    const original = this.of(device);
    if (original) this.add({ ...original, ...plan });
  }

  forget(original: Original): void {
    this.byKey.delete(keyOf(original));
    this.save();
  }

  fileOf(original: Original): string | undefined {
    return this.trackerOf(original).writtenFile();
  }

  /** What is handed back is forgotten. What fails stays on record, for another try. */
  async handBack(originals: Original[]): Promise<HandBackResult[]> {
    const results = new Map<Original, HandBackResult>();
    const attempt = async (original: Original) => results.set(original, await this.restore(original));
    for (const original of originals) await attempt(original);
    // One output may bring another back, as "online" does for a CPU's cpufreq.
    for (const [original, { failure }] of [...results]) if (failure && failure !== NO_ANSWER) await attempt(original);
    for (const [original, { failure }] of results) if (!failure) this.byKey.delete(keyOf(original));
    if (originals.length > 0) this.save();
    return [...results.values()];
  }

  /** Tries again after a full disk. */
  saveIfUnsaved(): void {
    if (this.unsaved) this.save();
  }

  private async restore(original: Original): Promise<HandBackResult> {
    const { name, selector, onExit, found, idleValues } = original;
    if (onExit === 'keep') return { name };
    try {
      const setting = new OutputFile(this.host.sysfs, selector, this.trackerOf(original).find());
      const work = onExit === 'restore' ? setting.handBack(found, idleValues) : setting.write(onExit);
      const restored = await within(HAND_BACK_PATIENCE_MS, work);
      return restored === TIMED_OUT ? { name, failure: NO_ANSWER } : { name, restored };
    } catch (error) {
      return { name, failure: causeOf(error) };
    }
  }

  /** Once a state file is lost, a manual fan or a value of our own may be what a crashed run left. */
  private believable(found: FoundSetting, { located }: OutputFile, ownValues: string[]): FoundSetting {
    if (this.problem === undefined) return found;
    const suspect =
      found.mode === undefined
        ? ownValues.includes(found.value ?? '')
        : driverNamed(located.driver).isManualMode(found.mode);
    return suspect ? {} : found;
  }

  private trackerOf({ selector, identity }: Original): DeviceTracker {
    return new DeviceTracker(this.host.sysfs, selector, identity);
  }

  private save(): void {
    const { state } = this.host;
    try {
      saveState(state, { halting: this.haltIsUnderWay, originals: this.all });
      this.unsaved = false;
    } catch (error) {
      const consequence = 'Cooling goes on, but a crash would lose the original settings.';
      if (!this.unsaved)
        this.host.log('error', `Cannot save ${state.path}/${STATE_FILE}: ${causeOf(error)}. ${consequence}`);
      this.unsaved = true;
    }
  }
}
