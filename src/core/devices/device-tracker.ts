import { orUndefined } from '../errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { type ClassDevice, hardwarePath, listChips, listCoolingDevices, listZones } from './classes.js';
import { locate } from './locate.js';
import { type Located, type Selector, selectorKey } from './location.js';

/** What a numbered device was when first seen. `hardware` is kept only where the name alone is not unique. */
export interface DeviceIdentity {
  name: string;
  hardware?: string;
}

export class DeviceNotFound extends Error {}

const NUMBERED = /(?<=\/)(hwmon|thermal_zone|cooling_device)\d+(?=\/|$)/;
const CLASSES: Record<string, (sysfs: Sysfs) => ClassDevice[]> = {
  hwmon: listChips,
  thermal_zone: listZones,
  cooling_device: listCoolingDevices,
};

/** Finds a device again and again. A path with a number in it follows the device that first had that number. */
export class DeviceTracker {
  constructor(
    private readonly sysfs: Sysfs,
    readonly selector: Selector,
    public identity?: DeviceIdentity,
  ) {}

  /** Throws `DeviceNotFound`. */
  find(): Located {
    const location = locate(this.sysfs, this.renumbered());
    if (location.state === 'found') return location;
    const choices = location.choices.length > 0 ? ` (found: ${location.choices.join(', ')})` : '';
    throw new DeviceNotFound(location.problem + choices);
  }

  /** The real path of the file that a write would reach now, by which two resources are known to be one. */
  writtenFile(): string | undefined {
    const writePath = orUndefined(() => this.find().writePath);
    return writePath === undefined ? undefined : this.sysfs.realPath(writePath);
  }

  /** Whether its path, as written, now names another device than the one that it follows. */
  isDisplaced(): boolean {
    const followed = orUndefined(() => this.renumbered());
    return !followed || selectorKey(followed) !== selectorKey(this.selector);
  }

  private renumbered(): Selector {
    const { selector, sysfs } = this;
    if (selector.path === undefined) return selector;
    const [id, kind] = NUMBERED.exec(selector.path) ?? [];
    if (id === undefined) return selector;

    const devices = CLASSES[kind!]!(sysfs);
    const identity = (this.identity ??= identify(sysfs, devices, id));
    if (!identity) return selector;
    const matches = devices.filter(
      (device) =>
        device.name === identity.name &&
        (identity.hardware === undefined || hardwarePath(sysfs, device) === identity.hardware),
    );
    const match = matches.length === 1 ? matches[0] : matches.find((device) => device.id === id);
    if (!match) throw new DeviceNotFound(`the device "${identity.name}", which was ${id}, is gone`);
    return { ...selector, path: selector.path.replace(NUMBERED, match.id) };
  }
}

function identify(sysfs: Sysfs, devices: ClassDevice[], id: string): DeviceIdentity | undefined {
  const device = devices.find((each) => each.id === id);
  if (!device?.name) return undefined;
  const hasTwin = devices.some((other) => other !== device && other.name === device.name);
  return { name: device.name, hardware: hasTwin ? hardwarePath(sysfs, device) : undefined };
}
