import { DeviceTracker } from '../../devices/device-tracker.js';
import { FileTurns } from '../../devices/file-turns.js';
import { type GoverningZone, governingZones } from '../../devices/kernel-governors.js';
import { selectorKey } from '../../devices/location.js';
import { findWritableFile } from '../../devices/output-file.js';
import type { WritableFile } from '../../devices/output-rules.js';
import type { Sysfs } from '../../system/sysfs.js';
import { KnownDevices } from '../known-devices.js';
import { CallLimiter } from './call-limiter.js';

/** How the daemon's parts reach devices. They all share one, which is what bounds their calls. */
export class DeviceAccess {
  readonly calls: CallLimiter;
  /** These reads end all the time, so they are kept apart from the calls that show a hand-back's progress. */
  private readonly tachometerCalls: CallLimiter;
  readonly turns = new FileTurns();
  drivenAt: WritableFile['drivenAt'];

  constructor(
    sysfs: Sysfs,
    readonly known = new KnownDevices(),
  ) {
    this.calls = new CallLimiter(sysfs);
    this.tachometerCalls = new CallLimiter(sysfs);
  }

  outputFiles({ selector }: DeviceTracker, beforeWrite?: () => void): Sysfs {
    return this.calls.for(`output ${selectorKey(selector)}`, beforeWrite);
  }

  /** A tachometer that hangs must not hold up its fan's duty. */
  tachometerFiles({ selector }: DeviceTracker): Sysfs {
    return this.tachometerCalls.for(selectorKey(selector));
  }

  /** Where an output is now. Throws `DeviceNotFound`. */
  findOutput(tracker: DeviceTracker): WritableFile {
    const files = this.outputFiles(tracker, () => tracker.confirmAt(file.realPath));
    const file = findWritableFile(tracker, files, this.calls.neighbours);
    return { ...file, drivenAt: this.drivenAt };
  }
}

/** The most calls that can be in flight for so many sensors and outputs. */
export function mostCalls(sysfs: Sysfs, inputs: number, outputs: number): number {
  // Any zone that the kernel has bound to a cooling device may be looked at, and so may that device.
  const governed = outputs > 0 ? governingZones(sysfs) : new Map<string, GoverningZone[]>();
  const zones = new Set([...governed.values()].flatMap((each) => each.map(({ zone }) => zone.id)));
  return inputs + 2 * outputs + zones.size + governed.size;
}
