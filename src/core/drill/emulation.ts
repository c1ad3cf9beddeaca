import {
  type EmulatedZone,
  isAbandoned,
  readDrillRecords,
  recordNameOf,
  writeDrillRecord,
} from '../daemon/drills/drill-record.js';
import { CLEARED_UP_FILE, endDrills, endEmulation, trackEmulationFile } from '../daemon/drills/end-emulation.js';
import { NO_ANSWER } from '../daemon/waiting/call-limiter.js';
import { CALL_TIME_LIMIT } from '../daemon/waiting/limits.js';
import { readInteger } from '../devices/attribute-io.js';
import type { DeviceTracker } from '../devices/device-tracker.js';
import { causeOf, orUndefined, UserError } from '../base/errors.js';
import { ownIdentity } from '../system/platform.js';
import type { StateDirectory } from '../system/state-directory.js';
import type { Sysfs } from '../system/sysfs.js';
import { now, pause, TIMED_OUT, within } from '../system/time.js';
import { WalkEnded } from './result.js';
import type { DrilledZone } from './zones.js';

/** In seconds: how long `temp` gets to follow a write. The kernel needs none, but a driver or a script may. */
const FOLLOW_TIME = 3;
const FOLLOW_LOOK_MS = 10;
const RENEWAL_PERIOD = 1;

/** The only writer of `emul_temp`. Its record is in the state directory for as long as a zone may be emulated. */
export class Emulation {
  /** What the zone is made to report, if anything. */
  value: number | undefined;
  private readonly recordName = recordNameOf(ownIdentity());
  private target: { zone: DrilledZone; recorded: EmulatedZone; tracker: DeviceTracker } | undefined;
  private hasEmulated = false;
  private renewedAt = -Infinity;

  constructor(
    private readonly sysfs: Sysfs,
    private readonly state: StateDirectory,
  ) {}

  /** Each contender leaves its record and then looks for others, so no two can both go on. */
  async claim(): Promise<void> {
    const { sysfs, state, recordName } = this;
    try {
      this.record();
    } catch (error) {
      throw new UserError(`Cannot write the drill's record in ${state.path}: ${causeOf(error)}.`, {
        hint: 'Without it, an emulation could outlast a kill. Run the drill as root.',
        exitCode: 1,
      });
    }
    const others = readDrillRecords(state).filter(({ name }) => name !== recordName);
    const rival = others.find((record) => !isAbandoned(record));
    const stuck = rival ? undefined : (await endDrills(sysfs, state, others)).find(({ failure }) => failure);
    if (!rival && !stuck) return orUndefined(() => state.remove(CLEARED_UP_FILE));
    this.release();
    throw rival
      ? new UserError(`Another drill is running, as process ${rival.owner.pid}.`, { hint: 'Wait for it.', exitCode: 1 })
      : new UserError(`Cannot end an earlier drill's emulation in ${stuck!.zone}: ${stuck!.failure}.`, {
          hint: 'Run "thermanager restore" as root.',
          exitCode: 1,
        });
  }

  /** The record stays if a zone may still be emulated. */
  release(): void {
    if (!this.target) orUndefined(() => this.state.remove(this.recordName));
  }

  /** Puts the zone on record, and gives its real temperature. Somebody may have left it emulated by hand. */
  async begin(zone: DrilledZone): Promise<number> {
    const path = `${zone.device.directory}/emul_temp`;
    const tracker = trackEmulationFile(this.sysfs, { path });
    orUndefined(() => tracker.find());
    if (tracker.identity?.name !== (zone.device.name || undefined)) throw moved(zone);
    this.confirmRecord();
    this.target = { zone, tracker, recorded: { path, identity: structuredClone(tracker.identity) } };
    this.record();
    return this.lookAtRealTemperature();
  }

  async set(value: number): Promise<void> {
    await this.write(value);
    this.value = value;
    await this.keepUp();
  }

  /** Suspends the emulation. */
  async lookAtRealTemperature(): Promise<number> {
    const { value } = this;
    await this.write(0);
    this.value = undefined;
    return this.readRealTemperature(value);
  }

  /** While nothing is emulated. `former` is what the zone may go on showing for a moment. */
  async readRealTemperature(former?: number): Promise<number> {
    const real = await this.readUntil((reading) => reading !== former);
    if (real === undefined) throw new WalkEnded(`The real temperature of ${this.target!.zone.name} cannot be read.`);
    return real;
  }

  /** Call several times a second while emulating. It renews the record, and throws unless the zone still shows the emulation. */
  async keepUp(): Promise<void> {
    const value = this.value!;
    const shown = await this.readUntil((reading) => reading === value);
    if (shown !== value) throw this.notFollowing(this.target!.zone, value, shown);
  }

  /** Resolves to why the zone may still be emulated. */
  async end(): Promise<string | undefined> {
    const failure = this.target && (await endEmulation(this.sysfs, this.target.recorded));
    if (failure && this.hasEmulated) return failure;
    this.target = this.value = undefined;
    this.hasEmulated = false;
    return undefined;
  }

  private async write(value: number): Promise<void> {
    const { zone, recorded } = this.target!;
    this.confirm();
    // A write that fails may still have reached the driver.
    this.hasEmulated ||= value !== 0;
    try {
      const outcome = await within(CALL_TIME_LIMIT * 1000, this.sysfs.write(recorded.path, String(value)));
      if (outcome === TIMED_OUT) throw new Error(NO_ANSWER);
    } catch (error) {
      throw new WalkEnded(`Cannot write the emul_temp of ${zone.name} (${recorded.path}): ${causeOf(error)}.`);
    }
  }

  /** The limits were worked out for one zone, so another that has taken its number must get nothing. */
  private confirm(): void {
    const { zone, recorded, tracker } = this.target!;
    if (orUndefined(() => tracker.find().readPath) !== recorded.path) throw moved(zone);
    this.confirmRecord();
    if (now() >= this.renewedAt + RENEWAL_PERIOD) this.record();
  }

  private confirmRecord(): void {
    if (this.state.read(this.recordName) !== undefined) return;
    throw new WalkEnded('The daemon has ended the drill: it is reloading or stopping, or the drill was held up.', true);
  }

  private record(): void {
    writeDrillRecord(this.state, this.recordName, this.target?.recorded);
    this.renewedAt = now();
  }

  /** Gives the last reading if none is wanted in time. */
  private async readUntil(isWanted: (reading: number) => boolean): Promise<number | undefined> {
    const path = `${this.target!.zone.device.directory}/temp`;
    for (const end = now() + FOLLOW_TIME; ; await pause(FOLLOW_LOOK_MS)) {
      const reading = await readInteger(this.sysfs, path);
      this.confirm();
      if ((reading !== undefined && isWanted(reading)) || now() >= end) return reading;
    }
  }

  private notFollowing(zone: DrilledZone, value: number, shown: number | undefined): WalkEnded {
    const reads = shown === undefined ? 'cannot be read' : `reads ${zone.format(shown)}`;
    const cause =
      this.sysfs.root === undefined
        ? 'Its driver may have refused it or been reloaded, or the real temperature may be critical.'
        : 'Under --root, something has to copy emul_temp to temp as the kernel would.';
    const what = `The temp of ${zone.name} does not follow its emul_temp: it ${reads}, not ${zone.format(value)}.`;
    return new WalkEnded(`${what} This says nothing about the daemon. ${cause}`);
  }
}

function moved({ name }: DrilledZone): WalkEnded {
  return new WalkEnded(`The zone of ${name} has gone, or has been renumbered.`, true);
}
