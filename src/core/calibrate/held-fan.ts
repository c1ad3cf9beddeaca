import type { DeviceResource } from '../config/types.js';
import type { HandBack } from '../daemon/hand-back/hand-back.js';
import type { Originals } from '../daemon/hand-back/originals.js';
import { loadState } from '../daemon/hand-back/state-file.js';
import type { HandBackHost } from '../daemon/host.js';
import { NO_ANSWER } from '../daemon/waiting/call-limiter.js';
import type { DeviceAccess } from '../daemon/waiting/device-access.js';
import { CALL_TIME_LIMIT } from '../daemon/waiting/limits.js';
import { readIfPossible } from '../devices/attribute-io.js';
import type { DeviceTracker } from '../devices/device-tracker.js';
import type { Driver } from '../devices/driver.js';
import { driverNamed } from '../devices/drivers/index.js';
import { firmwareTakesBack } from '../devices/fan-channels.js';
import { flipped } from '../devices/fan.js';
import { fileRulesOf, isExpectedReadBack } from '../devices/output-file.js';
import type { FileRules, FoundSetting, WritableFile } from '../devices/output-rules.js';
import { causeOf, UserError } from '../base/errors.js';
import { now, TIMED_OUT, within } from '../system/time.js';
import { FanProblem } from './result.js';

/** The parts of the daemon through which a fan is changed and put back. */
export interface Custody {
  host: HandBackHost;
  access: DeviceAccess;
  originals: Originals;
  handBack: HandBack;
}

/** A fan whose duty is set by hand. It is on record in the state file for as long as it is changed. */
export class HeldFan {
  readonly resource: DeviceResource;
  /** Such as `pwm2`. */
  readonly channel: string;
  /** Where it was found. */
  readonly file: WritableFile;
  readonly driver: Driver;
  /** The duty that was asked for last. Nothing while it is not held. */
  duty: number | undefined;
  /** The duty that it ran at, if that can be told. */
  foundDuty: number | undefined;
  private readonly tracker: DeviceTracker;
  private readonly rules: FileRules;
  private found: FoundSetting = {};
  private written = '';
  private writtenAt = -Infinity;
  /** Counts the writes that were asked for. One that is overtaken while it waits is dropped. */
  private demands = 0;

  /** `resources` are all of the config's that stand for it. Throws `DeviceNotFound`. */
  constructor(
    readonly resources: DeviceResource[],
    private readonly custody: Custody,
  ) {
    const { access, host } = custody;
    const resource = (this.resource = resources[0]!);
    this.channel = resource.selector.channel!;
    this.tracker = access.known.track(host.sysfs, resource.selector);
    this.file = access.findOutput(this.tracker);
    this.driver = driverNamed(this.file.driver);
    this.rules = fileRulesOf(resource.selector);
  }

  /** Call before the first write. */
  async inspect(): Promise<void> {
    const { originals } = this.custody;
    this.found = originals.believed(this.tracker, this.file, await this.rules.find(this.file), []);
    if (this.found.isIncomplete) throw new FanProblem('its mode cannot be read, so it could not be handed back');
    this.foundDuty = await this.presentDuty();
  }

  async set(duty: number): Promise<void> {
    const { access } = this.custody;
    const demand = ++this.demands;
    await this.record();
    if (demand !== this.demands) return;
    this.duty = duty;
    try {
      const file = access.findOutput(this.tracker);
      const writing = access.turns.take(file.realPath, async () => {
        if (demand === this.demands) this.written = await this.rules.write(file, String(duty), true);
      });
      if ((await within(CALL_TIME_LIMIT * 1000, writing)) === TIMED_OUT) throw new Error(NO_ANSWER);
      this.writtenAt = now();
    } catch (error) {
      throw new FanProblem(`its duty cannot be written: ${causeOf(error)}`);
    }
  }

  /** Whether its firmware would take it back unless the duty is written again. */
  get needsRefresh(): boolean {
    return this.duty !== undefined && now() >= this.writtenAt + (this.rules.refreshPeriod?.(this.file) ?? Infinity);
  }

  /** Whether the kernel drives it too, and wants it to turn. */
  async isNeededByKernel(): Promise<boolean> {
    const { rules, file } = this;
    return rules.hasOtherWriters?.(file) === true && ((await rules.kernelDemand?.(file)) ?? 0) > 0;
  }

  /** Whether it shows a duty or a mode that we did not give it. */
  async isOverruled(): Promise<boolean> {
    const { rules, file, written } = this;
    if (this.duty === undefined) return false;
    const mode = rules.modeFile && (await readIfPossible(file.sysfs, rules.modeFile.pathOf(file)));
    if (mode !== undefined && rules.modeFile!.isTakenAway(file, mode, written)) return true;
    const text = rules.readsBack(file, written) ? await readIfPossible(file.sysfs, file.writePath) : undefined;
    return text !== undefined && !(await isExpectedReadBack(rules, file, written, rules.settingIn(text)));
  }

  get isOnRecord(): boolean {
    return this.custody.originals.of(this.tracker) !== undefined;
  }

  /** What fails here stays on record. */
  async handBack(): Promise<void> {
    const { originals, handBack } = this.custody;
    const original = originals.of(this.tracker);
    // A fan that no firmware drives would otherwise keep the higher of its first and its present duty.
    const { duty, foundDuty, file } = this;
    const hasFirmware = firmwareTakesBack(file.sysfs, { ...file, name: file.driver }, this.found.mode);
    if (duty !== undefined && foundDuty !== undefined && !hasFirmware) await this.set(foundDuty).catch(() => null);
    this.demands++;
    this.duty = undefined;
    if (original) await handBack.run([original], { isSpunUp: duty === this.driver.fullDuty });
  }

  /** In mode 0 the duty's file says nothing of the fan. */
  private async presentDuty(): Promise<number | undefined> {
    const { file, driver } = this;
    if (this.found.mode !== 0 || driver.modeZero === 'last duty') return this.rules.readValue(file);
    return flipped(file, driver.modeZero === 'off' ? 0 : driver.fullDuty);
  }

  /** The daemon would go on without a record, since cooling comes first. Nothing needs a calibration that much. */
  private async record(): Promise<void> {
    const { originals, host } = this.custody;
    if (this.isOnRecord) return;
    const { name } = this.resource;
    await originals.add(this.tracker, { name, onExit: 'restore', idleValues: [] }, this.found);
    if (loadState(host.state).originals.some((each) => each.name === name)) return;
    originals.forget(originals.of(this.tracker)!);
    throw new UserError(`${name} cannot be put on record in ${host.state.path}, so a kill would leave it changed.`, {
      hint: 'Check that the directory can be written, and has room.',
      exitCode: 1,
    });
  }
}
