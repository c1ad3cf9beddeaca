import type { DeviceResource } from '../../config/types.js';
import { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { DeviceAccess } from '../waiting/device-access.js';
import { ZoneFiles } from './zone-files.js';
import { ZoneMode } from './zone-mode.js';
import { ZoneTrips } from './zone-trips.js';

/** Looks after one thermal zone's mode and trips, one thing at a time and without being waited for. */
export class ZoneKeeper {
  private readonly files: ZoneFiles;
  private readonly mode: ZoneMode;
  private readonly trips: ZoneTrips;
  private busy = false;

  constructor(host: Host, originals: Originals, access: DeviceAccess, resource: DeviceResource, wake: () => void) {
    this.files = new ZoneFiles(host, originals, access, resource);
    this.mode = new ZoneMode(this.files, host.log);
    this.trips = new ZoneTrips(this.files, wake);
  }

  /** The real paths of the files that it has changed. */
  get claims(): (string | undefined)[] {
    return [...this.mode.claims, ...this.trips.claims];
  }

  /** Takes the reading and the edges around it, and does what that calls for. */
  follow(reading: number, low: number, high: number): Promise<void> | undefined {
    this.mode.noteReading(Number.isNaN(reading));
    this.trips.noteEdges(Number.isNaN(reading), low, high);
    return this.mode.isDue || this.trips.wanted ? this.attend() : undefined;
  }

  enable(): Promise<void> {
    this.mode.isDue = true;
    return this.attend();
  }

  distrustTrips(): void {
    this.trips.distrust();
  }

  close(): void {
    this.files.closed = true;
    this.trips.close();
  }

  private async attend(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    if (this.mode.isDue) await this.mode.enable();
    await this.trips.arm();
    this.busy = false;
  }
}
