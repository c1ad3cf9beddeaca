import { leadingInteger } from '../config/numbers.js';
import type { DeviceResource, ResourceBase } from '../config/types.js';
import { type ClassDevice, hardwarePath, listChips, listCoolingDevices, listZones } from './classes.js';
import type { Sysfs } from './sysfs.js';

type WithoutDeclaration<R> = R extends unknown ? Omit<R, keyof ResourceBase> : never;

/** The part of a resource that says which device it is. */
export type Selector = WithoutDeclaration<DeviceResource>;

/** Where a resource's files are at this moment. They need not exist: a path is taken as written. */
export interface Located {
  state: 'found';
  directory: string;
  readPath: string;
  /** Absent for a read-only type. */
  writePath?: string;
  /** The chip's `name`, or the zone's or cooling device's `type`, on which driver oddities depend. */
  driver?: string;
}

export type Location =
  | Located
  | { state: 'missing'; problem: string; choices: string[] }
  | { state: 'ambiguous'; problem: string; choices: string[] };

/** Turns a resource's path or selector into files. A selector that matches several devices is never a guess. */
export function locate(sysfs: Sysfs, resource: Selector): Location {
  switch (resource.type) {
    case 'sysfs':
      return { ...file(resource.path), writePath: resource.path };
    case 'sysfs-ro':
    case 'msm-adc':
      return file(resource.path);
    case 'cpufreq':
      return inDirectory(resource.path, 'scaling_cur_freq', 'scaling_max_freq');
    case 'devfreq':
      return inDirectory(resource.path, 'cur_freq', 'max_freq');
    case 'powercap':
      return locateConstraint(sysfs, resource.path, resource.constraint);
    case 'tz':
      if (resource.zone === undefined) return thermalAt(sysfs, resource.path ?? '', 'temp');
      return select(
        sysfs,
        listZones(sysfs),
        'thermal zone of type',
        resource.zone,
        resource.device,
        ({ directory }) => [inDirectory(directory, 'temp')],
      );
    case 'cooling-device':
      if (resource.coolingType === undefined) {
        return thermalAt(sysfs, (resource.path ?? '').replace(/\/cur_state$/, ''), 'cur_state', 'cur_state');
      }
      return select(
        sysfs,
        listCoolingDevices(sysfs),
        'cooling device of type',
        resource.coolingType,
        undefined,
        ({ directory }) => [inDirectory(directory, 'cur_state', 'cur_state')],
      );
    case 'hwmon':
    case 'pwm':
      return locateChannel(sysfs, resource);
  }
}

/** The number in the text that a resource's file holds, or NaN. */
export function parseReading(resource: Selector, text: string): number {
  return leadingInteger(resource.type === 'msm-adc' ? (/Result:(.*)/.exec(text)?.[1] ?? '') : text);
}

function file(path: string): Located {
  return { state: 'found', directory: path.replace(/\/?[^/]*$/, '') || '.', readPath: path };
}

function inDirectory(directory: string, read: string, write?: string): Located {
  return { state: 'found', directory, readPath: `${directory}/${read}`, writePath: write && `${directory}/${write}` };
}

function thermalAt(sysfs: Sysfs, directory: string, read: string, write?: string): Located {
  return { ...inDirectory(directory, read, write), driver: sysfs.label(`${directory}/type`) };
}

function locateConstraint(sysfs: Sysfs, directory: string, wanted: string): Location {
  const nameFiles = sysfs.list(directory).filter((entry) => /^constraint_\d+_name$/.test(entry));
  const names = nameFiles.map((entry) => sysfs.label(`${directory}/${entry}`) ?? '');
  const limit = nameFiles[names.indexOf(wanted)]?.replace('name', 'power_limit_uw');
  if (limit !== undefined) return inDirectory(directory, limit, limit);
  return { state: 'missing', problem: `${directory} has no constraint "${wanted}"`, choices: names };
}

function locateChannel(sysfs: Sysfs, resource: Selector & { type: 'hwmon' | 'pwm' }): Location {
  const { chip, channel, label, device } = resource;
  const seen: string[] = [];
  const location = select(sysfs, listChips(sysfs), 'hwmon chip named', chip, device, ({ directory }) => {
    const pattern = resource.type === 'pwm' ? /^(pwm\d+)$/ : /^([a-z]+\d+)_input$/;
    const channels = sysfs.list(directory).flatMap((entry) => pattern.exec(entry)?.[1] ?? []);
    const matches = channels.filter((each) => {
      const itsLabel = label === undefined ? undefined : sysfs.label(`${directory}/${each}_label`);
      seen.push(itsLabel ?? each);
      return (channel === undefined || each === channel) && itsLabel === label;
    });
    // A chip may give a temperature and its fan the same label.
    const temperatures = matches.filter((each) => each.startsWith('temp'));
    return (temperatures.length > 0 ? temperatures : matches).map((each) =>
      resource.type === 'pwm' ? inDirectory(directory, each, each) : inDirectory(directory, `${each}_input`),
    );
  });
  if (location.state !== 'missing' || seen.length === 0) return location;
  const wanted = label === undefined ? `channel "${channel}"` : `input labelled "${label}"`;
  return { state: 'missing', problem: `the chip "${chip}" has no ${wanted}`, choices: [...new Set(seen)] };
}

function select(
  sysfs: Sysfs,
  devices: ClassDevice[],
  kind: string,
  name: string,
  pathPart: string | undefined,
  filesOf: (device: ClassDevice) => Located[],
): Location {
  const named = devices.filter((device) => device.name === name);
  const placed = pathPart === undefined ? named : withPathPart(sysfs, named, pathPart);
  const matches = placed.flatMap((device) => filesOf(device).map((files) => ({ device, files })));
  if (matches.length === 1) return { ...matches[0]!.files, driver: name };

  if (matches.length > 1) {
    const choices = matches.map(({ device, files }) => `${files.readPath} (${hardwarePath(sysfs, device)})`);
    return { state: 'ambiguous', problem: `${kind} "${name}" matches ${matches.length} times`, choices };
  }
  if (named.length > 0 && placed.length === 0) {
    const choices = named.map((device) => hardwarePath(sysfs, device));
    return { state: 'missing', problem: `no ${kind} "${name}" has "${pathPart}" in its path`, choices };
  }
  const choices = [...new Set(devices.flatMap((device) => device.name ?? []))];
  return { state: 'missing', problem: `there is no ${kind} "${name}"`, choices };
}

/** Whole path components come first, so that `nvme1` can be told from `nvme10`. */
function withPathPart(sysfs: Sysfs, devices: ClassDevice[], part: string): ClassDevice[] {
  const containing = (text: string) => devices.filter((device) => `${hardwarePath(sysfs, device)}/`.includes(text));
  const whole = containing(`/${part}/`.replace(/\/+/g, '/'));
  return whole.length > 0 ? whole : containing(part);
}
