import { mayBeSame } from '../../devices/device-identity.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import { selectorKey } from '../../devices/location.js';
import { fileRulesOf } from '../../devices/output-file.js';
import type { FoundAt, FoundSetting, WritableFile } from '../../devices/output-rules.js';
import type { EngineMemory } from '../../engine/memory.js';
import { causeOf } from '../../base/errors.js';
import { pause } from '../../system/time.js';
import type { HandBackHost } from '../host.js';
import {
  type FanRecord,
  formatState,
  isEmpty,
  loadState,
  type Original,
  type ProgramRecord,
  type State,
  STATE_FILE,
} from './state-file.js';

export type HandBackPlan = Pick<Original, 'name' | 'onExit' | 'idleValues'>;

const MOST_SAVED_SINGLY = 16;
const BATCH_MS = 5;
const BOOT_ID = '/proc/sys/kernel/random/boot_id';

/** What the machine had before we touched it, and where the engine stands. It is kept on disk to outlast a crash. */
export class Originals {
  /** Why the state file that was there could not be used. */
  readonly problem: string | undefined;
  /** An earlier run ended without handing everything back. */
  readonly followsCrash: boolean;
  private readonly state: State;
  private readonly trackers = new Map<Original, DeviceTracker>();
  private readonly fixedFiles = new WeakMap<Original, string>();
  private nextSave: Promise<void> | undefined;
  private readonly inherited: Set<Original>;
  private savedText: string | undefined;
  private unsaved = false;

  constructor(private readonly host: HandBackHost) {
    const { problem, ...state } = loadState(host.state);
    const boot = host.sysfs.label(BOOT_ID);
    // Where the directory outlasts a reboot, an old halt would power the machine off at every start.
    this.state =
      (state.boot ?? boot) === boot
        ? { ...state, boot }
        : { ...state, boot, halting: false, engine: undefined, devices: undefined, fans: undefined };
    this.problem = problem;
    this.followsCrash = problem !== undefined || !isEmpty(this.state);
    this.inherited = new Set(state.originals);
  }

  get halting(): boolean {
    return this.state.halting;
  }

  get engineMemory(): EngineMemory | undefined {
    return this.state.engine;
  }

  /** In the order in which they were first changed. */
  get all(): Original[] {
    return this.state.originals;
  }

  get fans(): FanRecord[] {
    return this.state.fans ?? [];
  }

  get programs(): ProgramRecord[] {
    return this.state.programs;
  }

  update(changes: Partial<Pick<State, 'halting' | 'engine' | 'devices' | 'fans' | 'programs'>>): void {
    Object.assign(this.state, changes);
    this.save();
  }

  /** One numbered path may have stood for several devices in turn. */
  of({ selector, identity }: DeviceTracker): Original | undefined {
    const key = selectorKey(selector);
    // Every output asks, and most are told apart by their paths, which is far cheaper.
    return this.all.find(
      (each) =>
        each.selector.path === selector.path &&
        selectorKey(each.selector) === key &&
        mayBeSame(each.identity, identity),
    );
  }

  /** The first record of the file at this real path, under whichever name or number it was made. */
  ofFile(realPath: string | undefined): Original | undefined {
    return this.all.find((each) => realPath !== undefined && this.fileOf(each) === realPath);
  }

  /** The real path of a record's file. Only a device with a number can move, so the others are looked up once. */
  fileOf(original: Original): string | undefined {
    const tracker = this.trackerOf(original);
    const file = this.fixedFiles.get(original) ?? tracker.writtenFile();
    if (file !== undefined && !tracker.identity) this.fixedFiles.set(original, file);
    return file;
  }

  readonly foundAt: FoundAt = (realPath) => this.ofFile(realPath)?.found;

  isInherited(original: Original): boolean {
    return this.inherited.has(original);
  }

  trackerOf(original: Original): DeviceTracker {
    const tracker =
      this.trackers.get(original) ?? new DeviceTracker(this.host.sysfs, original.selector, original.identity);
    this.trackers.set(original, tracker);
    return tracker;
  }

  /**
   * What to record for a file that holds `fresh` now. The first finding stands, whichever name or path the file is
   * reached by. `ownValues` are all that the config may write to it.
   */
  believed(tracker: DeviceTracker, file: WritableFile, fresh: FoundSetting, ownValues: string[]): FoundSetting {
    const rules = fileRulesOf(tracker.selector);
    // Once a state file is lost, a manual fan or a value of our own may be what a crashed run left.
    const isSuspect =
      this.problem !== undefined && (rules.mayBeOurs?.(file, fresh) ?? ownValues.includes(fresh.value ?? ''));
    const found = isSuspect ? {} : fresh;
    const earlier = this.foundAt(file.realPath) ?? rules.foundWith?.(file, this.foundAt);
    if (!earlier) return found;
    const { value, mode, beside = found.beside } = earlier;
    return mode === undefined ? { ...found, value, beside } : { value, mode, beside };
  }

  /** Resolves once the record is on disk, which it must be before the first write. */
  add(tracker: DeviceTracker, plan: HandBackPlan, found: FoundSetting): Promise<void> {
    const original = { ...plan, selector: tracker.selector, identity: tracker.identity, found };
    this.trackers.set(original, tracker);
    this.state.originals = [...this.all, original];
    return this.saveSoon();
  }

  amend(original: Original, changes: Partial<HandBackPlan & Pick<Original, 'found'>>): void {
    Object.assign(original, changes);
    void this.saveSoon();
  }

  forget(original: Original): void {
    this.state.originals = this.all.filter((each) => each !== original);
    this.trackers.delete(original);
    void this.saveSoon();
  }

  forgetPrograms(records: ProgramRecord[]): void {
    this.update({ programs: this.programs.filter((each) => !records.includes(each)) });
  }

  /** Saves what is still waiting, or what a full disk did not take. */
  flush(): void {
    if (this.unsaved || this.nextSave) this.save();
  }

  /** With a record for each of a server's CPUs, saving after every one would hold up the cooling. */
  private async saveSoon(): Promise<void> {
    if (this.all.length <= MOST_SAVED_SINGLY) return this.save();
    await (this.nextSave ??= pause(BATCH_MS).then(() => {
      this.nextSave = undefined;
      this.save();
    }));
  }

  private save(): void {
    const { state } = this.host;
    const text = formatState(this.state);
    if (text === this.savedText && text !== undefined && !this.unsaved) return;
    try {
      if (text === undefined) state.remove(STATE_FILE);
      else state.write(STATE_FILE, text);
      this.savedText = text;
      this.unsaved = false;
    } catch (error) {
      const consequence = 'Cooling goes on, but a crash would lose the original settings.';
      if (!this.unsaved)
        this.host.log('error', `Cannot save ${state.path}/${STATE_FILE}: ${causeOf(error)}. ${consequence}`);
      this.unsaved = true;
    }
  }
}
