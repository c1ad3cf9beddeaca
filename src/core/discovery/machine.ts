import { hardwarePath, listChips, listZones } from '../devices/classes.js';
import type { Sysfs } from '../system/sysfs.js';
import {
  type CpufreqPolicy,
  type Devfreq,
  DEVFREQ_CLASS,
  listPolicies,
  readDevfreqs,
  readPolicies,
} from './frequency.js';
import { type Chip, markMirror, readChips } from './hwmon.js';
import {
  type Battery,
  POWER_SUPPLY_CLASS,
  POWERCAP_CLASS,
  type PowercapZone,
  readBatteries,
  readPowercapZones,
} from './power.js';
import { allFields, type Reader } from './reader.js';
import { type CoolingDevice, readCoolingDevices, readZones, type Zone } from './thermal.js';
import { findThrottles, readFirmwareThrottles, type Throttle } from './throttling.js';

/** Everything thermal about a machine at one moment. `status --json` prints it, so its fields must stay. */
export interface Machine {
  zones: Zone[];
  coolingDevices: CoolingDevice[];
  hwmon: Chip[];
  cpufreq: CpufreqPolicy[];
  devfreq: Devfreq[];
  powercap: PowercapZone[];
  batteries: Battery[];
  throttled: boolean;
  throttles: Throttle[];
}

export async function discover(reader: Reader): Promise<Machine> {
  const { firmware, ...found } = await allFields({
    zones: readZones(reader),
    coolingDevices: readCoolingDevices(reader),
    hwmon: readChips(reader),
    cpufreq: readPolicies(reader),
    devfreq: readDevfreqs(reader),
    powercap: readPowercapZones(reader),
    batteries: readBatteries(reader),
    firmware: readFirmwareThrottles(reader),
  });
  const throttles = [...findThrottles(found.cpufreq, found.devfreq, found.coolingDevices), ...firmware];
  const hwmon = found.hwmon.map((chip) => markMirror(chip, found.zones));
  return { ...found, hwmon, throttled: throttles.length > 0, throttles };
}

export function hasTemperatureSensors({ zones, hwmon, batteries }: Machine): boolean {
  return (
    zones.length > 0 ||
    hwmon.some(({ temperatures }) => temperatures.length > 0) ||
    batteries.some(({ celsius }) => celsius !== null)
  );
}

/** Changes when a device comes, goes or is renumbered. It asks no driver, so it is cheap enough for every sample. */
export function layoutOf(sysfs: Sysfs): string {
  return JSON.stringify([
    [...listZones(sysfs), ...listChips(sysfs)].map((device) => [
      device,
      hardwarePath(sysfs, device),
      sysfs.list(device.directory),
    ]),
    listPolicies(sysfs),
    [DEVFREQ_CLASS, POWERCAP_CLASS, POWER_SUPPLY_CLASS].map((directory) => sysfs.list(directory)),
  ]);
}
