import type { Sysfs } from '../system/sysfs.js';
import { type ClassDevice, hardwarePath, parentDevice } from './classes.js';

/** What a device was when it was first seen. */
export interface DeviceIdentity {
  name: string;
  /** The real path of the hardware behind it, where there is any. */
  hardware?: string;
  /** Its latest number, such as `hwmon3`. It tells equals apart where nothing else does. */
  id?: string;
}

/** The numbers in a path that a driver's reload or a replug changes: I2C buses, SCSI hosts, NVMe and HID instances. */
const PASSING_NUMBERS =
  /(?<=\/)(i2c-\d+|\d+(?=-00[\da-f]{2})|host\d+|target\d+|\d+(?=:\d+:\d+:\d+)|nvme\d+|phy\d+)|(?<=:[\dA-F]{4}\.)[\dA-F]{4}/g;

const lastingPart = (path: string) => path.replace(PASSING_NUMBERS, '');
/** A USB device may come back in any port. */
const busOrPlace = (path: string) => (/\/usb\d*\//.test(path) ? 'usb' : lastingPart(path));

/** `equals` are all the devices of its name. */
export function identify(sysfs: Sysfs, device: ClassDevice, equals: ClassDevice[]): DeviceIdentity {
  const hardware = parentDevice(sysfs, device) ?? (equals.length > 1 ? hardwarePath(sysfs, device) : undefined);
  return { name: device.name ?? '', hardware, id: device.id };
}

/** What is not known of one of them is taken to agree. */
export function mayBeSame(a: DeviceIdentity | undefined, b: DeviceIdentity | undefined): boolean {
  if (!a || !b) return true;
  return a.name === b.name && (!a.hardware || !b.hardware || busOrPlace(a.hardware) === busOrPlace(b.hardware));
}

/** Picks one device out of its equals, again and again, and never mistakes a twin for it. */
export class DeviceRecogniser {
  /** Those that were seen beside it, and so cannot be it. */
  private readonly twins = new Set<string>();

  constructor(
    private readonly sysfs: Sysfs,
    readonly identity: DeviceIdentity,
  ) {}

  /** `candidates` all have its name. */
  recognise(candidates: ClassDevice[]): ClassDevice | undefined {
    const { sysfs, identity, twins } = this;
    const placeOf = (device: ClassDevice) => parentDevice(sysfs, device) ?? device.id;
    const { hardware } = identity;
    const exact = candidates.filter(
      (each) => hardware && [placeOf(each), hardwarePath(sysfs, each)].includes(hardware),
    );
    const strangers = candidates.filter((each) => !twins.has(placeOf(each)));
    const inOtherPorts = strangers.filter(
      (each) => ![...twins].some((twin) => lastingPart(twin) === lastingPart(placeOf(each))),
    );
    const tiers = [
      exact,
      strangers.filter((each) => this.isAt(each, lastingPart)),
      inOtherPorts.filter((each) => this.isAt(each, busOrPlace)),
    ];
    const likely = tiers.find((tier) => tier.length > 0) ?? [];
    const device = likely.length === 1 ? likely[0] : likely.find(({ id }) => id === identity.id);
    if (!device) return undefined;
    identity.id = device.id;
    if (exact.length === 0 && hardware !== undefined) identity.hardware = parentDevice(sysfs, device) ?? hardware;
    twins.clear();
    for (const other of candidates) if (other !== device) twins.add(placeOf(other));
    return device;
  }

  private isAt(device: ClassDevice, partOf: (path: string) => string): boolean {
    const { hardware } = this.identity;
    const place = parentDevice(this.sysfs, device) ?? hardwarePath(this.sysfs, device);
    return hardware === undefined || partOf(place) === partOf(hardware);
  }
}
