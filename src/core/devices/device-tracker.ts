import { orUndefined } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { type ClassDevice, listChips, listCoolingDevices, listZones } from './classes.js';
import { type DeviceIdentity, DeviceRecogniser, identify } from './device-identity.js';
import { locate } from './locate.js';
import type { Located, Location, Selector } from './location.js';

export class DeviceNotFound extends Error {}

const NUMBERED = /(?<=\/)(hwmon|thermal_zone|cooling_device)\d+(?=\/|$)/;
const CLASSES: Record<string, (sysfs: Sysfs) => ClassDevice[]> = {
  hwmon: listChips,
  thermal_zone: listZones,
  cooling_device: listCoolingDevices,
};

/** Finds a device again and again. It keeps to the one that it first found, whatever number or twins that gets. */
export class DeviceTracker {
  private recogniser: DeviceRecogniser | undefined;

  constructor(
    private readonly sysfs: Sysfs,
    readonly selector: Selector,
    identity?: DeviceIdentity,
  ) {
    this.recogniser =
      identity && new DeviceRecogniser(sysfs, { id: NUMBERED.exec(selector.path ?? '')?.[0], ...identity });
  }

  get identity(): DeviceIdentity | undefined {
    return this.recogniser?.identity;
  }

  /** Throws `DeviceNotFound`. */
  find(): Located {
    const location = locate(this.sysfs, this.renumbered());
    if (location.state === 'found' && !location.device) return location;
    if (location.state === 'missing') throw notFound(location);
    if (location.state === 'ambiguous' && !this.recogniser) throw notFound(location);

    const matches = location.state === 'found' ? [location] : location.matches;
    const devices = [...new Set(matches.map(({ device }) => device!))];
    const device = this.recognise(devices, devices[0]!);
    const own = matches.filter((match) => match.device === device);
    if (location.state === 'ambiguous' && own.length > 1) throw notFound(location);
    return own[0]!;
  }

  /** The real path of the file that a write would reach now, by which two resources are known to be one. */
  writtenFile(): string | undefined {
    const writePath = orUndefined(() => this.find().writePath);
    return writePath === undefined ? undefined : this.sysfs.realPath(writePath);
  }

  /** Throws `DeviceNotFound` if it has been renumbered, since that file may by now be another device's. */
  confirmAt(realPath: string): void {
    if (!this.identity) return;
    const { writePath, readPath } = this.find();
    if (this.sysfs.realPath(writePath ?? readPath) !== realPath) throw new DeviceNotFound('the device has moved');
  }

  /** Whether its selector, as written, now names another device than the one that it follows. */
  isDisplaced(): boolean {
    const asWritten = locate(this.sysfs, this.selector);
    return asWritten.state === 'found' && orUndefined(() => this.find().readPath) !== asWritten.readPath;
  }

  private renumbered(): Selector {
    const { selector, sysfs } = this;
    const [id, className] = NUMBERED.exec(selector.path ?? '') ?? [];
    if (id === undefined) return selector;

    const devices = CLASSES[className!]!(sysfs);
    const numbered = devices.find((device) => device.id === id);
    const name = this.identity?.name ?? numbered?.name;
    if (!name) return selector;
    const device = this.recognise(
      devices.filter((each) => each.name === name),
      numbered!,
    );
    return { ...selector, path: selector.path!.replace(NUMBERED, device.id) };
  }

  /** `first` is the one to follow if none has been found before. */
  private recognise(equals: ClassDevice[], first: ClassDevice): ClassDevice {
    this.recogniser ??= new DeviceRecogniser(this.sysfs, identify(this.sysfs, first, equals));
    const device = this.recogniser.recognise(equals);
    const { name, id = 'here' } = this.recogniser.identity;
    if (!device) throw new DeviceNotFound(`the device "${name}", which was ${id}, is gone`);
    return device;
  }
}

function notFound({ problem, choices }: Exclude<Location, Located>): DeviceNotFound {
  return new DeviceNotFound(problem + (choices.length > 0 ? ` (found: ${choices.join(', ')})` : ''));
}
