import { listChips, listCoolingDevices, listZones, parentDevice } from '../devices/classes.js';
import type { Machine } from '../discovery/machine.js';
import type { Sysfs } from '../system/sysfs.js';

export interface DeviceDriver {
  id: string;
  name: string | null;
  /** The kernel's driver, which is not always called as the chip is. */
  driver: string | null;
  /** The hardware behind it. A virtual device has none. */
  device: string | null;
}

/** Every chip, every zone and cooling device that has a driver, and each driver of the CPUs' frequencies. */
export function listDrivers(sysfs: Sysfs, { cpufreq }: Machine): DeviceDriver[] {
  const [chips, thermal] = [listChips(sysfs), [...listZones(sysfs), ...listCoolingDevices(sysfs)]].map((devices) =>
    devices.map((each): DeviceDriver => {
      const device = parentDevice(sysfs, each) ?? null;
      const driver = device && (sysfs.realPath(`${device}/driver`) ?? sysfs.realPath(`${device}/device/driver`));
      return { id: each.id, name: each.name ?? null, driver: driver?.split('/').at(-1) ?? null, device };
    }),
  );
  // A server has a cooling device for each of its processors.
  const isFirstOfKind = ({ name, driver }: DeviceDriver, index: number, all: DeviceDriver[]) =>
    driver !== null && all.findIndex((other) => other.name === name && other.driver === driver) === index;
  const scaling = cpufreq.map(({ driver }) => ({ id: 'CPUs', name: null, driver, device: null }));
  return [...chips!, ...[...thermal!, ...scaling].filter(isFirstOfKind)];
}
