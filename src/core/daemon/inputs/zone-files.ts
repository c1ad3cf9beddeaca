import type { DeviceResource } from '../../config/types.js';
import { DeviceTracker } from '../../devices/device-tracker.js';
import { plainFile } from '../../devices/kinds/sysfs.js';
import { type Located, selectorKey } from '../../devices/location.js';
import { orUndefined } from '../../base/errors.js';
import type { Sysfs } from '../../system/sysfs.js';
import { Originals } from '../hand-back/originals.js';
import type { Host } from '../host.js';
import { DeviceAccess } from '../waiting/device-access.js';

/** The files of one zone, as its mode and its trips share them: found, recorded and written without racing a stop. */
export class ZoneFiles {
  readonly sysfs: Sysfs;
  closed = false;
  private readonly tracker: DeviceTracker;

  constructor(
    private readonly host: Host,
    readonly originals: Originals,
    readonly access: DeviceAccess,
    readonly resource: DeviceResource,
  ) {
    this.sysfs = access.calls.for(`zone ${selectorKey(resource.selector)}`);
    this.tracker = access.known.track(host.sysfs, resource.selector);
  }

  find(): Located | undefined {
    return this.closed ? undefined : orUndefined(() => this.tracker.find());
  }

  /** Follows a file through renumberings from now on. */
  track(path: string): DeviceTracker {
    const tracker = new DeviceTracker(this.host.sysfs, { type: plainFile.type, path });
    tracker.writtenFile();
    return tracker;
  }

  /** Puts a file on record, unless it is already. `what` names it in the log. */
  record(tracker: DeviceTracker, what: string, onExit: string, value?: string): void {
    if (this.closed || this.originals.ofFile(tracker.writtenFile())) return;
    void this.originals.add(tracker, { name: `${this.resource.name} ${what}`, onExit, idleValues: [] }, { value });
    this.originals.flush();
  }

  /** A write that is under way when the daemon stops is followed by the hand-back, and no later one is begun. */
  inTurn(path: string, write: () => Promise<void>): Promise<void> {
    return this.access.turns.take(this.sysfs.realPath(path) ?? path, () => (this.closed ? Promise.resolve() : write()));
  }
}
