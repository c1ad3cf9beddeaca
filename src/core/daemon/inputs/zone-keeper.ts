import type { DeviceResource } from '../../config/types.js';
import { readIfPossible, succeeds, writeInsistently } from '../../devices/attribute-io.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import type { WakeTrip, WakeTrips } from '../../devices/driver.js';
import { plainFile } from '../../devices/kinds/sysfs.js';
import type { Located } from '../../devices/location.js';
import { findWakeTrips } from '../../devices/wake-trips.js';
import { causeOf, orUndefined } from '../../errors.js';
import { now } from '../../system/time.js';
import type { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';

/** How often, in seconds, a zone that cannot be read is checked for having been disabled. */
const ENABLE_PERIOD = 5;

interface TripEdges {
  low: number;
  high: number;
}

/** One thermal zone. Its trips only make the daemon wake sooner, so a failure to set them is not a fault. */
export class ZoneKeeper {
  /** The files of the trips that it uses. */
  readonly claims: DeviceTracker[] = [];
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
    resource: DeviceResource,
    private readonly wake: () => void,
  ) {
    this.name = resource.name;
    this.tracker = new DeviceTracker(host.sysfs, resource.selector);
  }

  /** Takes the reading and the edges around it. When it returns true, call `attend`. */
  needsAttention(reading: number, low: number, high: number): boolean {
    const lost = Number.isNaN(reading);
    // The kernel disables a zone that keeps failing, and old Qualcomm zones fail while they are disabled.
    if (lost ? now() >= this.enabledAt + ENABLE_PERIOD : this.wasLost) this.mustEnable = true;
    if (lost) this.distrustTrips();
    this.wasLost = lost;

    const hasNoTrips = this.trips !== undefined && !this.trips.high && !this.trips.low;
    const isArmed = this.armed?.low === low && this.armed.high === high;
    this.wanted = lost || hasNoTrips || isArmed ? undefined : { low, high };
    if (this.busy || !(this.mustEnable || this.wanted)) return false;
    return (this.busy = true);
  }

  async attend(): Promise<void> {
    if (this.mustEnable) await this.enable();
    const located = this.find();
    if (this.wanted && located) await this.arm(located, this.wanted);
    this.busy = false;
  }

  async enable(): Promise<void> {
    this.mustEnable = false;
    this.enabledAt = now();
    const located = this.find();
    if (!located) return;
    const path = `${located.directory}/mode`;
    const mode = await readIfPossible(this.host.sysfs, path);
    if (mode === undefined || mode === 'enabled') return;
    const outcome = await writeInsistently(this.host.sysfs, path, 'enabled').then(
      () => 'It is enabled now.',
      (error) => `It cannot be enabled: ${causeOf(error)}.`,
    );
    if (!this.told) this.host.log('notice', `The zone of ${this.name} was ${mode}. ${outcome}`);
    this.told = true;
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
      !trip || this.closed || succeeds(trip.set(Number.isFinite(edge) ? Math.round(edge) : undefined));
    // The driver refuses a high below the armed low, and the reverse, so one of the two orders works.
    const highIsSet = await set(this.trips?.high, band.high);
    await set(this.trips?.low, band.low);
    if (!highIsSet) await set(this.trips?.high, band.high);
  }

  private async adoptTrips(located: Located): Promise<void> {
    const { sysfs } = this.host;
    const { high, low, signalFile } = (this.trips = await findWakeTrips(sysfs, located));
    this.tripsDirectory = located.directory;
    this.stopWatching?.();
    if (this.closed) return;
    for (const [path, onExit] of [high, low].flatMap((trip) => trip?.handBack ?? [])) {
      const tracker = new DeviceTracker(sysfs, { type: plainFile.type, path });
      tracker.writtenFile();
      const { selector, identity } = tracker;
      const name = `${this.name} ${path.slice(path.lastIndexOf('/') + 1)}`;
      this.claims.push(tracker);
      this.originals.add({ name, selector, identity, found: {}, onExit, idleValues: [] });
    }
    if (signalFile === undefined) return;
    this.stopWatching = sysfs.watch?.(signalFile, () => {
      this.distrustTrips();
      this.wake();
    });
  }
}
