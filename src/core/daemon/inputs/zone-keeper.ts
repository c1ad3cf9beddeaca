import type { DeviceResource } from '../../config/types.js';
import { readIfPossible, succeeds, writeInsistently } from '../../devices/attribute-io.js';
import { listCoolingDevices } from '../../devices/classes.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import type { WakeTrip, WakeTrips } from '../../devices/driver.js';
import { governingZones } from '../../devices/kernel-governors.js';
import { plainFile } from '../../devices/kinds/sysfs.js';
import { type Located, selectorKey } from '../../devices/location.js';
import { findWakeTrips } from '../../devices/wake-trips.js';
import { causeOf, orUndefined } from '../../errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { now } from '../../system/time.js';
import type { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { DeviceAccess } from '../waiting/device-access.js';

/** How often, in seconds, a zone that cannot be read is checked for having been disabled. */
const ENABLE_PERIOD = 5;

interface TripEdges {
  low: number;
  high: number;
}

/** One thermal zone. Its trips only make the daemon wake sooner, so a failure to set them is not a fault. */
export class ZoneKeeper {
  /** The files of the trips that it uses. */
  private readonly tripFiles: DeviceTracker[] = [];
  private readonly sysfs: Sysfs;
  /** Its mode has been read once. From then on, only the kernel disables it. */
  private hasSeenMode = false;
  private readonly name: string;
  private readonly tracker: DeviceTracker;
  private trips: WakeTrips | undefined;
  private tripsDirectory = '';
  private wanted: TripEdges | undefined;
  private armed: TripEdges | undefined;
  private wasLost = false;
  private mustEnable = false;
  private enabledAt = -Infinity;
  private busy = false;
  private closed = false;
  private told = false;
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly host: Host,
    private readonly originals: Originals,
    private readonly access: DeviceAccess,
    resource: DeviceResource,
    private readonly wake: () => void,
  ) {
    this.name = resource.name;
    this.sysfs = access.calls.for(`zone ${selectorKey(resource.selector)}`);
    this.tracker = access.known.track(host.sysfs, resource.selector);
  }

  /** The real paths of the files that it has changed, or that a crashed run had for this zone. */
  get claims(): (string | undefined)[] {
    const located = this.find();
    const mode = located && this.sysfs.realPath(`${located.directory}/mode`);
    const trackers = this.originals.ofFile(mode) ? [...this.tripFiles, ...this.boundDevices(located!)] : this.tripFiles;
    return [mode, ...trackers.map((tracker) => tracker.writtenFile())];
  }

  /** Takes the reading and the edges around it, and does what that calls for without being waited for. */
  follow(reading: number, low: number, high: number): Promise<void> | undefined {
    const lost = Number.isNaN(reading);
    // The kernel disables a zone that keeps failing, and old Qualcomm zones fail while they are disabled.
    const isUnsure = lost || !this.hasSeenMode;
    if (isUnsure ? now() >= this.enabledAt + ENABLE_PERIOD : this.wasLost) this.mustEnable = true;
    if (lost) this.distrustTrips();
    this.wasLost = lost;

    const hasNoTrips = this.trips !== undefined && !this.trips.high && !this.trips.low;
    const isArmed = this.armed?.low === low && this.armed.high === high;
    this.wanted = lost || hasNoTrips || isArmed ? undefined : { low, high };
    return this.mustEnable || this.wanted ? this.attend() : undefined;
  }

  enable(): Promise<void> {
    this.mustEnable = true;
    return this.attend();
  }

  private async attend(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    if (this.mustEnable) await this.enableNow();
    const located = this.find();
    if (this.wanted && located) await this.arm(located, this.wanted);
    this.busy = false;
  }

  private async enableNow(): Promise<void> {
    this.mustEnable = false;
    this.enabledAt = now();
    const located = this.find();
    if (!located) return;
    const path = `${located.directory}/mode`;
    const mode = await readIfPossible(this.sysfs, path);
    const isFirstLook = !this.hasSeenMode;
    this.hasSeenMode ||=
      mode !== undefined || (this.sysfs.access(located.readPath).exists && !this.sysfs.access(path).exists);
    if (mode === undefined || mode === 'enabled') return;
    if (isFirstLook) await this.recordAsDisabled(located, mode);
    const outcome = await this.inTurn(path, () => writeInsistently(this.sysfs, path, 'enabled')).then(
      () => 'It is enabled now.',
      (error) => `It cannot be enabled: ${causeOf(error)}.`,
    );
    if (!this.told && !this.closed) this.host.log('notice', `The zone of ${this.name} was ${mode}. ${outcome}`);
    this.told = true;
  }

  /** The kernel's governor acts while the zone is enabled, and leaves its devices as they are when it is disabled. */
  private async recordAsDisabled(located: Located, mode: string): Promise<void> {
    for (const tracker of this.boundDevices(located)) {
      const value = await readIfPossible(this.access.calls.neighbours, tracker.selector.path!);
      const plan = {
        name: `${this.name} ${tracker.identity?.name ?? 'cooling device'}`,
        onExit: 'restore',
        idleValues: [],
      };
      if (value !== undefined && !this.closed && !this.originals.ofFile(tracker.writtenFile()))
        void this.originals.add(tracker, plan, { value });
    }
    if (!this.closed) this.record(`${located.directory}/mode`, 'restore', mode);
    this.originals.flush();
  }

  private boundDevices({ directory }: Located): DeviceTracker[] {
    const { sysfs } = this;
    const zone = sysfs.realPath(directory);
    const governed = governingZones(sysfs);
    return listCoolingDevices(sysfs)
      .filter((device) =>
        governed
          .get(sysfs.realPath(device.directory) ?? '')
          ?.some((each) => sysfs.realPath(each.zone.directory) === zone),
      )
      .map((device) => this.plainTracker(`${device.directory}/cur_state`));
  }

  private plainTracker(path: string): DeviceTracker {
    const tracker = new DeviceTracker(this.host.sysfs, { type: plainFile.type, path });
    tracker.writtenFile();
    return tracker;
  }

  private record(path: string, onExit: string, value?: string): DeviceTracker {
    const tracker = this.plainTracker(path);
    const name = `${this.name} ${path.slice(path.lastIndexOf('/') + 1)}`;
    if (!this.originals.ofFile(tracker.writtenFile()))
      void this.originals.add(tracker, { name, onExit, idleValues: [] }, { value });
    return tracker;
  }

  /** A write that is under way when the daemon stops is followed by the hand-back, and no later one is begun. */
  private inTurn(path: string, write: () => Promise<void>): Promise<void> {
    return this.access.turns.take(this.sysfs.realPath(path) ?? path, () => (this.closed ? Promise.resolve() : write()));
  }

  /** A trip disarms itself when it fires, and may be lost in a sleep or a driver reload. */
  distrustTrips(): void {
    this.armed = undefined;
  }

  close(): void {
    this.closed = true;
    this.stopWatching?.();
  }

  private find(): Located | undefined {
    return this.closed ? undefined : orUndefined(() => this.tracker.find());
  }

  private async arm(located: Located, band: TripEdges): Promise<void> {
    this.armed = band;
    if (located.directory !== this.tripsDirectory) await this.adoptTrips(located);
    const set = (trip: WakeTrip | undefined, edge: number) =>
      !trip ||
      succeeds(this.inTurn(trip.handBack[0]![0], () => trip.set(Number.isFinite(edge) ? Math.round(edge) : undefined)));
    // The driver refuses a high below the armed low, and the reverse, so one of the two orders works.
    const highIsSet = await set(this.trips?.high, band.high);
    await set(this.trips?.low, band.low);
    if (!highIsSet) await set(this.trips?.high, band.high);
  }

  private async adoptTrips(located: Located): Promise<void> {
    const { sysfs } = this;
    const { high, low, signalFile } = (this.trips = await findWakeTrips(sysfs, located));
    this.tripsDirectory = located.directory;
    this.stopWatching?.();
    if (this.closed) return;
    for (const [path, onExit] of [high, low].flatMap((trip) => trip?.handBack ?? []))
      this.tripFiles.push(this.record(path, onExit));
    if (signalFile === undefined) return;
    this.stopWatching = sysfs.watch?.(signalFile, () => {
      this.distrustTrips();
      this.wake();
    });
  }
}
