import { succeeds } from '../../devices/attribute-io.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import type { WakeTrip, WakeTrips } from '../../devices/driver.js';
import type { Located } from '../../devices/location.js';
import { findWakeTrips } from '../../devices/wake-trips.js';
import { ZoneFiles } from './zone-files.js';

interface TripEdges {
  low: number;
  high: number;
}

/** Keeps a zone's wake-up trips at the nearest edges. They only make the daemon wake sooner, so a failure is no fault. */
export class ZoneTrips {
  /** Where they should be and are not. */
  wanted: TripEdges | undefined;
  private armed: TripEdges | undefined;
  private trips: WakeTrips | undefined;
  private directory = '';
  private readonly recorded: DeviceTracker[] = [];
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly files: ZoneFiles,
    private readonly wake: () => void,
  ) {}

  /** The real paths of the files of the trips that it uses. */
  get claims(): (string | undefined)[] {
    return this.recorded.map((tracker) => tracker.writtenFile());
  }

  noteEdges(isLost: boolean, low: number, high: number): void {
    if (isLost) this.distrust();
    const hasNone = this.trips !== undefined && !this.trips.high && !this.trips.low;
    const isArmed = this.armed?.low === low && this.armed.high === high;
    this.wanted = isLost || hasNone || isArmed ? undefined : { low, high };
  }

  /** A trip disarms itself when it fires, and may be lost in a sleep or a driver's reload. */
  distrust(): void {
    this.armed = undefined;
  }

  async arm(): Promise<void> {
    const [edges, located] = [this.wanted, this.files.find()];
    if (!edges || !located) return;
    this.armed = edges;
    if (located.directory !== this.directory) await this.adopt(located);
    const set = (trip: WakeTrip | undefined, edge: number) =>
      !trip ||
      succeeds(
        this.files.inTurn(trip.handBack[0]![0], () => trip.set(Number.isFinite(edge) ? Math.round(edge) : undefined)),
      );
    // The driver refuses a high below the armed low, and the reverse, so one of the two orders works.
    const highIsSet = await set(this.trips?.high, edges.high);
    await set(this.trips?.low, edges.low);
    if (!highIsSet) await set(this.trips?.high, edges.high);
  }

  close(): void {
    this.stopWatching?.();
  }

  private async adopt(located: Located): Promise<void> {
    const { files } = this;
    const { high, low, signalFile } = (this.trips = await findWakeTrips(files.sysfs, located));
    this.directory = located.directory;
    this.stopWatching?.();
    if (files.closed) return;
    for (const [path, onExit] of [high, low].flatMap((trip) => trip?.handBack ?? [])) {
      this.recorded.push(files.track(path));
      files.record(this.recorded.at(-1)!, path.slice(path.lastIndexOf('/') + 1), onExit);
    }
    if (signalFile === undefined) return;
    this.stopWatching = files.sysfs.watch?.(signalFile, () => {
      this.distrust();
      this.wake();
    });
  }
}
