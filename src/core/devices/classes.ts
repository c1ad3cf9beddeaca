import type { Sysfs } from '../system/sysfs.js';

export const THERMAL_CLASS = '/sys/class/thermal';
export const HWMON_CLASS = '/sys/class/hwmon';
/** What a PC's firmware says of the machine. */
export const DMI = '/sys/class/dmi/id';

/** A device of a sysfs class, known by what outlasts its number. */
export interface ClassDevice {
  /** Such as `hwmon3`. The number changes between boots. */
  id: string;
  /** Where its attributes are. */
  directory: string;
  /** A zone's or cooling device's `type`, or a chip's `name`. */
  name: string | undefined;
}

function listThermal(sysfs: Sysfs, pattern: RegExp): ClassDevice[] {
  return sysfs
    .list(THERMAL_CLASS)
    .filter((id) => pattern.test(id))
    .map((id) => ({ id, directory: `${THERMAL_CLASS}/${id}`, name: sysfs.label(`${THERMAL_CLASS}/${id}/type`) }));
}

export function listZones(sysfs: Sysfs): ClassDevice[] {
  return listThermal(sysfs, /^thermal_zone\d+$/);
}

export function listCoolingDevices(sysfs: Sysfs): ClassDevice[] {
  return listThermal(sysfs, /^cooling_device\d+$/);
}

export function listChips(sysfs: Sysfs): ClassDevice[] {
  return sysfs
    .list(HWMON_CLASS)
    .filter((id) => /^hwmon\d+$/.test(id))
    .map((id) => {
      const directory = `${HWMON_CLASS}/${id}`;
      const name = sysfs.label(`${directory}/name`);
      // Old drivers keep everything, the name included, in the parent device.
      const oldName = name === undefined ? sysfs.label(`${directory}/device/name`) : undefined;
      return oldName === undefined ? { id, directory, name } : { id, directory: `${directory}/device`, name: oldName };
    });
}

/** The real path of the hardware behind a device, which the `device` attribute of a selector is matched against. */
export function hardwarePath(sysfs: Sysfs, { directory }: ClassDevice): string {
  return sysfs.realPath(`${directory}/device`) ?? sysfs.realPath(directory) ?? directory;
}

/** Like `hardwarePath`, but without the class's own numbered directory. A virtual device has none. */
export function parentDevice(sysfs: Sysfs, device: ClassDevice): string | undefined {
  const parent = hardwarePath(sysfs, device).replace(
    /\/(hwmon|thermal)\/(hwmon|thermal_zone|cooling_device)\d+(\/.*)?$/,
    '',
  );
  return /^\/sys\/(class|devices\/virtual)$/.test(parent) ? undefined : parent;
}
