import type { Sysfs } from '../system/sysfs.js';
import { type ClassDevice, hardwarePath } from './classes.js';

/** The part of a resource that says which device it is. Each kind adds its own fields, all of them text. */
export type Selector = { type: string; path?: string } & Record<string, string | undefined>;

export type PathSelector = Selector & { path: string };

const KEYS = new WeakMap<Selector, string>();

/** Equal for two selectors that are written the same way. */
export function selectorKey(selector: Selector): string {
  if (!KEYS.has(selector)) KEYS.set(selector, JSON.stringify(selector, Object.keys(selector).sort()));
  return KEYS.get(selector)!;
}

/** Where a resource's files are at this moment. They need not exist: a path is taken as written. */
export interface Located {
  state: 'found';
  directory: string;
  readPath: string;
  /** Absent for a read-only type. */
  writePath?: string;
  /** The chip's `name`, or the zone's or cooling device's `type`, on which driver oddities depend. */
  driver?: string;
  /** The device that a selector chose by its name. */
  device?: ClassDevice;
  /** For a fan: its channel, which need not be the name of its file. */
  fanChannel?: string;
  /** The fan stands at the highest duty, and runs fastest at 0. */
  isInverted?: boolean;
}

export type Location =
  | Located
  | { state: 'missing'; problem: string; choices: string[]; remedy?: string }
  | { state: 'ambiguous'; problem: string; choices: string[]; matches: Located[] };

export function atFile(path: string): Located {
  return { state: 'found', directory: path.replace(/\/?[^/]*$/, '') || '.', readPath: path };
}

export function inDirectory(directory: string, read: string, write?: string): Located {
  return { state: 'found', directory, readPath: `${directory}/${read}`, writePath: write && `${directory}/${write}` };
}

/** In the directory of a zone or a cooling device, whose `type` names its driver. */
export function inThermalDirectory(sysfs: Sysfs, directory: string, read: string, write?: string): Located {
  return { ...inDirectory(directory, read, write), driver: sysfs.label(`${directory}/type`) };
}

/** Finds the one device of this name. `filesOf` gives what a device offers of the thing that is wanted. */
export function selectDevice(
  sysfs: Sysfs,
  devices: ClassDevice[],
  description: string,
  name: string,
  pathPart: string | undefined,
  filesOf: (device: ClassDevice) => Located[],
): Location {
  const named = devices.filter((device) => device.name === name);
  const placed = pathPart === undefined ? named : withPathPart(sysfs, named, pathPart);
  const matches = placed.flatMap((device) => filesOf(device).map((files) => ({ ...files, driver: name, device })));
  if (matches.length === 1) return matches[0]!;

  if (matches.length > 1) {
    const choices = matches.map(({ device, readPath }) => `${readPath} (${hardwarePath(sysfs, device)})`);
    return {
      state: 'ambiguous',
      problem: `${description} "${name}" matches ${matches.length} times`,
      choices,
      matches,
    };
  }
  if (named.length > 0 && placed.length === 0) {
    const choices = named.map((device) => hardwarePath(sysfs, device));
    return { state: 'missing', problem: `no ${description} "${name}" has "${pathPart}" in its path`, choices };
  }
  const choices = [...new Set(devices.flatMap((device) => device.name ?? []))];
  return { state: 'missing', problem: `there is no ${description} "${name}"`, choices };
}

/** Whole path components come first, so that `nvme1` can be told from `nvme10`. */
function withPathPart(sysfs: Sysfs, devices: ClassDevice[], part: string): ClassDevice[] {
  const containing = (text: string) => devices.filter((device) => `${hardwarePath(sysfs, device)}/`.includes(text));
  const whole = containing(`/${part}/`.replace(/\/+/g, '/'));
  return whole.length > 0 ? whole : containing(part);
}
