import { writeInsistently } from '../../devices/attribute-io.js';
import { DeviceNotFound, DeviceTracker } from '../../devices/device-tracker.js';
import { plainFile } from '../../devices/kinds/sysfs.js';
import { causeOf, errorCode, orUndefined } from '../../base/errors.js';
import type { StateDirectory } from '../../system/state-directory.js';
import type { Sysfs } from '../../system/sysfs.js';
import { TIMED_OUT, within } from '../../system/time.js';
import { NO_ANSWER } from '../waiting/call-limiter.js';
import { CALL_TIME_LIMIT } from '../waiting/limits.js';
import type { DrillRecord, EmulatedZone } from './drill-record.js';

/** The daemon leaves this when it has cleared up after a drill, so that a `restore` which comes later can say so. */
export const CLEARED_UP_FILE = 'drill-cleared-up';

export interface EndedEmulation {
  /** The zone's type. */
  zone: string;
  /** Why it may still be emulated. */
  failure?: string;
}

export function trackEmulationFile(sysfs: Sysfs, { path, identity }: EmulatedZone): DeviceTracker {
  return new DeviceTracker(sysfs, { type: plainFile.type, path }, identity);
}

/** Lets the zone report its real temperature again, whatever number it has by now. Resolves to why that failed. */
export async function endEmulation(sysfs: Sysfs, zone: EmulatedZone): Promise<string | undefined> {
  try {
    const path = trackEmulationFile(sysfs, zone).find().readPath;
    const outcome = await within(CALL_TIME_LIMIT * 1000, writeInsistently(sysfs, path, 0));
    return outcome === TIMED_OUT ? NO_ANSWER : undefined;
  } catch (error) {
    // An emulation goes with its zone.
    const isGone = error instanceof DeviceNotFound || ['ENOENT', 'ENODEV'].includes(errorCode(error) ?? '');
    return isGone ? undefined : causeOf(error);
  }
}

/** Ends what these drills emulate. A drill that still runs stops when it finds its record gone. */
export async function endDrills(
  sysfs: Sysfs,
  state: StateDirectory,
  records: DrillRecord[],
): Promise<EndedEmulation[]> {
  const results: EndedEmulation[] = [];
  for (const { name, zone } of records) {
    const failure = zone && (await endEmulation(sysfs, zone));
    if (zone) results.push({ zone: zone.identity?.name ?? zone.path, failure });
    if (!failure) orUndefined(() => state.remove(name));
  }
  return results;
}
