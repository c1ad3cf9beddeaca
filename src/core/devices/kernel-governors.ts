import { groupBy } from '../base/group-by.js';
import { type Sysfs, systemError } from '../system/sysfs.js';
import { readIfPossible, readInteger } from './attribute-io.js';
import { type ClassDevice, listZones } from './classes.js';

const INVALID_TEMPERATURE = -100_000;

/** A zone whose trips the kernel has bound to a cooling device. */
export interface GoverningZone {
  zone: ClassDevice;
  /** The numbers of those trips. */
  trips: string[];
}

/** What the files will hold once the daemon has gone, where that differs from now. */
export type SettingAfterExit = (path: string) => string | undefined;

/** The zones that are bound to each cooling device, by its real path. It reads nothing that could hang. */
export function governingZones(sysfs: Sysfs): Map<string, GoverningZone[]> {
  const byDevice = new Map<string, GoverningZone[]>();
  for (const zone of listZones(sysfs)) {
    const links = sysfs.list(zone.directory).filter((entry) => /^cdev\d+$/.test(entry));
    for (const [device = '', its] of groupBy(links, (link) => sysfs.realPath(`${zone.directory}/${link}`))) {
      const trips = new Set(its.map((link) => sysfs.label(`${zone.directory}/${link}_trip_point`) ?? ''));
      byDevice.set(device, [...(byDevice.get(device) ?? []), { zone, trips: [...trips] }]);
    }
  }
  return byDevice;
}

/** Whether the kernel acts on the zone's trips. */
export async function isGoverning(
  sysfs: Sysfs,
  { directory }: ClassDevice,
  afterExit?: SettingAfterExit,
): Promise<boolean> {
  const [policy, mode] = [`${directory}/policy`, `${directory}/mode`];
  if ((afterExit?.(policy) ?? sysfs.label(policy)) === 'user_space') return false;
  // The kernel takes the zone's lock for this one, so it hangs whenever the temperature does.
  return (afterExit?.(mode) ?? (await readIfPossible(sysfs, mode))) !== 'disabled';
}

export interface GovernedDevice {
  directory: string;
  /** In doubt a fan is left running. A throttle that the kernel never set would never be lifted by it either. */
  isFan: boolean;
}

/**
 * The state that the present temperatures call for. A governor writes only when its own target changes, so it would
 * not put back a state that someone else has lowered. For a throttle it is NaN while a zone cannot be read.
 */
export async function stateCalledFor(
  sysfs: Sysfs,
  device: GovernedDevice,
  afterExit?: SettingAfterExit,
): Promise<number> {
  const zones = governingZones(sysfs).get(sysfs.realPath(device.directory) ?? device.directory) ?? [];
  const states = zones.map(async ({ zone, trips }) => {
    if (!(await isGoverning(sysfs, zone, afterExit))) return 0;
    const engaged = await countEngaged(sysfs, zone, trips, device.isFan);
    if (!engaged) return engaged;
    // The states of a binding are not shown. Only with as many trips as states is it plain which trip has which.
    const maxState = await maxStateOf(sysfs, device.directory);
    return trips.length === maxState ? engaged : maxState;
  });
  const known = await Promise.all(states);
  return Math.max(0, ...known.filter(Boolean)) || Math.max(0, ...known);
}

/** Whether a zone has bound the device to an `active` trip, which is the kernel's word for one that starts a fan. */
export async function coolsActively(sysfs: Sysfs, directory: string): Promise<boolean> {
  for (const { zone, trips } of governingZones(sysfs).get(sysfs.realPath(directory) ?? directory) ?? []) {
    for (const trip of trips)
      if ((await readIfPossible(sysfs, `${zone.directory}/trip_point_${trip}_type`)) === 'active') return true;
  }
  return false;
}

/** Throws rather than guess. */
export async function maxStateOf(sysfs: Sysfs, directory: string): Promise<number> {
  const path = `${directory}/max_state`;
  const maxState = sysfs.access(path).exists ? await readInteger(sysfs, path) : 1;
  if (maxState === undefined) throw systemError('ETIMEDOUT', `${path} cannot be read`);
  return maxState;
}

async function countEngaged(
  sysfs: Sysfs,
  { directory }: ClassDevice,
  trips: string[],
  inDoubt: boolean,
): Promise<number> {
  const temperature = await readInteger(sysfs, `${directory}/temp`);
  if (temperature === undefined || temperature <= INVALID_TEMPERATURE) return inDoubt ? trips.length : NaN;
  let engaged = 0;
  for (const trip of trips) {
    const prefix = `${directory}/trip_point_${trip}`;
    const trigger = await readInteger(sysfs, `${prefix}_temp`);
    if (trigger === undefined) {
      if (!inDoubt) return engaged || NaN;
      engaged++;
    } else if (trigger > INVALID_TEMPERATURE) {
      // Inside its hysteresis a trip may or may not be engaged.
      const hysteresis = inDoubt && temperature < trigger ? await readInteger(sysfs, `${prefix}_hyst`) : 0;
      if (temperature >= trigger - (hysteresis ?? 0)) engaged++;
    }
  }
  return engaged;
}
