import { inputsBehind, isDevice, watchersOf } from '../config/resources.js';
import type { Config, DeviceResource, InputResource, Resource, Watcher } from '../config/types.js';
import { evidentUnit, formatReading, PER_DEGREE, sensorUnits } from '../config/units.js';
import type { KnownDevices } from '../daemon/known-devices.js';
import { type ClassDevice, listZones } from '../devices/classes.js';
import { DeviceTracker } from '../devices/device-tracker.js';
import type { Unit } from '../devices/kind.js';
import { orUndefined } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';

const HWMON_TEMPERATURE = /\/temp\d+_input$/;
/** In °C: the real temperature wobbles, and must not pass what is emulated. */
const HEADROOM = 2;

/** Whether a resource shows a zone's temperature. */
type Kinship = 'sure' | 'possible' | 'none';

/** Finds a config's devices where the daemon has them. */
export class Devices {
  constructor(
    readonly sysfs: Sysfs,
    private readonly known: KnownDevices,
  ) {}

  track({ selector }: DeviceResource): DeviceTracker {
    return new DeviceTracker(this.sysfs, selector, structuredClone(this.known.identityOf(selector)));
  }

  /** The real path of the file that it reads. */
  fileOf(resource: Resource): string | undefined {
    return isDevice(resource)
      ? orUndefined(() => this.sysfs.realPath(this.track(resource).find().readPath))
      : undefined;
  }
}

/** A thermal zone, and the resources that show its temperature. */
export class DrilledZone {
  unit: Unit = 'mC';
  private readonly kinships = new Map<Resource, Kinship>();

  constructor(
    private readonly devices: Devices,
    readonly device: ClassDevice,
    private readonly config: Config,
  ) {}

  /** The config's name for it, or else its type. */
  get name(): string {
    const { followers, device } = this;
    return (followers.find((input) => this.isShownBy(input)) ?? followers[0])?.name ?? device.name ?? device.id;
  }

  get perDegree(): number {
    return PER_DEGREE[this.unit];
  }

  get canEmulate(): boolean {
    return this.devices.sysfs.access(`${this.device.directory}/emul_temp`).exists;
  }

  /** The inputs of the given config that may show it. */
  get followers(): InputResource[] {
    return watchedInputs(this.config).filter((input) => this.mayBeShownBy(input));
  }

  /** Some vendors' zones count in whole degrees or tenths. */
  chooseUnit(reading: number): void {
    const units = sensorUnits(this.config);
    const stated = this.followers.map(({ name }) => units.get(name)).find((each) => each && each.from !== 'type');
    this.unit = evidentUnit(reading) === 'mC' ? 'mC' : (stated?.unit ?? evidentUnit(reading) ?? 'mC');
  }

  /** The least whole degree that is worth emulating. Writing 0 would end the emulation. */
  lowestAbove(real: number): number {
    return Math.max(1, Math.floor(real / this.perDegree) + HEADROOM) * this.perDegree;
  }

  format(reading: number): string {
    return formatReading(reading, this.unit);
  }

  isShownBy(resource: Resource): boolean {
    return this.kinshipWith(resource) === 'sure';
  }

  /** A hwmon chip of its name is probably its twin, but zones of one type share a chip. Only a try can tell. */
  mayBeShownBy(resource: Resource): boolean {
    return this.kinshipWith(resource) !== 'none';
  }

  noteTwin(resource: Resource): void {
    this.kinships.set(resource, 'sure');
  }

  watchersIn(config: Config): Watcher[] {
    return watchersOf(config).filter(({ sensor }) => inputsBehind(config, sensor).some((each) => this.isShownBy(each)));
  }

  private kinshipWith(resource: Resource): Kinship {
    if (!this.kinships.has(resource)) this.kinships.set(resource, this.findKinship(resource));
    return this.kinships.get(resource)!;
  }

  private findKinship(resource: Resource): Kinship {
    const { sysfs } = this.devices;
    const { directory, name } = this.device;
    const file = this.devices.fileOf(resource);
    if (file === undefined) return 'none';
    if (file === sysfs.realPath(`${directory}/temp`)) return 'sure';
    // The kernel names a zone's hwmon twin after its type.
    const chip = HWMON_TEMPERATURE.test(file) && sysfs.label(file.replace(HWMON_TEMPERATURE, '/name'));
    return chip && chip.replaceAll('-', '_') === name?.replaceAll('-', '_') ? 'possible' : 'none';
  }
}

export function watchedInputs(config: Config): InputResource[] {
  return [...new Set(watchersOf(config).flatMap(({ sensor }) => inputsBehind(config, sensor)))];
}

/** The zones that a config watches. */
export function zonesOf(devices: Devices, config: Config): DrilledZone[] {
  return listZones(devices.sysfs)
    .map((device) => new DrilledZone(devices, device, config))
    .filter(({ followers }) => followers.length > 0);
}

/** Why a temperature cannot be emulated for this input. Nothing if it can. */
export function whyUndrillable(devices: Devices, zones: DrilledZone[], input: InputResource): string | undefined {
  if (zones.some((each) => each.isShownBy(input) && each.canEmulate)) return undefined;
  const zone = zones.find((each) => each.isShownBy(input)) ?? zones.find((each) => each.mayBeShownBy(input));
  if (zone?.canEmulate) return `it was not seen to follow the emulated temperature of ${zone.device.id}`;
  if (zone) return `${zone.device.id} has no emul_temp, which takes a kernel with CONFIG_THERMAL_EMULATION`;
  if (isDevice(input) && devices.fileOf(input) === undefined) return 'its device is not there';
  return 'it is no thermal zone, and only those can be emulated';
}
