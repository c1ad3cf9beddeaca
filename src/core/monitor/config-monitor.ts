import { isDerived, isDevice, resourcesBehind, watchersOf } from '../config/resources.js';
import type { Config, DeviceResource, Resource } from '../config/types.js';
import { sensorUnits, setPointsBySensor } from '../config/units.js';
import { type LiveControl, liveControls } from '../daemon/live-status.js';
import type { Unit } from '../devices/kind.js';
import { locate, measureOf } from '../devices/locate.js';
import { faultFlagOf, interpretReading } from '../devices/reading.js';
import type { Reader } from '../discovery/reader.js';
import { Engine } from '../engine/engine.js';

/** A resource that a config watches, or that such a one is made of. Numbers are in the sensor's own unit. */
export interface SensorReading {
  name: string;
  type: string;
  /** The file that it is read from. `null` when it is made of `members`, or was not found. */
  device: string | null;
  members: string[];
  /** What the device gave, before `min` and `max` were applied. */
  raw: number | null;
  reading: number | null;
  unit: Unit | null;
  /** Triggers and governors' targets, lowest first. */
  thresholds: number[];
  nextThreshold: number | null;
  /** Why there is no reading. */
  problem: string | null;
}

interface LastRead {
  device: string | null;
  raw: number | null;
  problem: string | null;
}

/** Only the file shows that a label stands for a fan's speed or a power. */
const OTHER_HWMON_INPUT = /\/(fan|in|curr|power|energy|humidity|freq)\d+_input$/;

/** Reads a config's sensors and runs its engine on them. Nothing that the engine asks for is carried out. */
export class ConfigMonitor {
  /** The resources that are read from the machine. */
  readonly inputs: DeviceResource[];
  private readonly engine: Engine;
  private readonly sensors: { resource: Resource; unit: Unit | null; thresholds: number[] }[];
  private readonly latest = new Map<string, LastRead & { t: number }>();

  constructor(
    readonly config: Config,
    private readonly reader: Reader,
  ) {
    this.engine = new Engine(config);
    this.inputs = this.engine.inputs.filter(isDevice);
    const units = sensorUnits(config);
    const thresholds = setPointsBySensor(config);
    const watched = watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor));
    this.sensors = [...new Set([...watched, ...this.inputs])].map((resource) => ({
      resource,
      unit: resource.unit ?? ((mayBeTemperature(resource) && units.get(resource.name)?.unit) || null),
      thresholds: [...new Set(thresholds.get(resource.name))].sort((a, b) => a - b),
    }));
  }

  /** The levels that the config would choose for the readings so far. */
  get controls(): LiveControl[] {
    return liveControls(this.engine);
  }

  /** Where the inputs are at this moment. */
  files(): string[] {
    const locations = this.inputs.map((resource) => locate(this.reader.sysfs, resource.selector));
    return locations.flatMap((location) => (location.state === 'found' ? [location.readPath] : []));
  }

  /** `t` is in seconds, and never goes back. */
  async sample(t: number): Promise<SensorReading[]> {
    const readings = await Promise.all(
      this.engine.inputs.map(async (resource) => (isDevice(resource) ? this.readIfDue(resource, t) : NaN)),
    );
    this.engine.step(t, readings);
    return this.sensors.map(({ resource, unit, thresholds }) => {
      const { name, type } = resource;
      const { device = null, raw = null, problem = null } = this.latest.get(name) ?? {};
      const { value = NaN, raw: refused = NaN } = this.engine.sensors.get(name) ?? {};
      const reading = Number.isNaN(value) ? null : value;
      const otherProblem = Number.isNaN(refused)
        ? 'nothing behind it can be read'
        : `${refused} is not a valid reading`;
      return {
        name,
        type,
        device,
        members: isDerived(resource) ? resource.members.map((member) => member.name) : [],
        raw,
        reading,
        unit: resource.unit ?? (OTHER_HWMON_INPUT.test(device ?? '') ? null : unit),
        thresholds,
        nextThreshold: thresholds.find((threshold) => reading === null || threshold > reading) ?? null,
        problem: reading === null ? (problem ?? otherProblem) : null,
      };
    });
  }

  private async readIfDue(resource: DeviceResource, t: number): Promise<number> {
    let latest = this.latest.get(resource.name);
    if (!latest || t - latest.t >= (resource.interval ?? 0)) {
      latest = { ...(await readDevice(this.reader, resource)), t };
      this.latest.set(resource.name, latest);
    }
    return latest.raw ?? NaN;
  }
}

async function readDevice(reader: Reader, resource: DeviceResource): Promise<LastRead> {
  const location = locate(reader.sysfs, resource.selector);
  if (location.state !== 'found') return { device: null, raw: null, problem: location.problem };
  const device = location.readPath;
  const { text, problem } = await reader.attempt(device);
  if (text === null) return { device, raw: null, problem };
  const flagPath = faultFlagOf(reader.sysfs, resource.selector, location);
  const reading = interpretReading(resource.selector, location, text, flagPath && (await reader.text(flagPath)));
  if (reading.value !== undefined) return { device, raw: reading.value, problem: null };
  return {
    device,
    raw: null,
    problem: reading.problem === 'fault flag' ? 'the chip flags a fault' : 'it holds no reading',
  };
}

function mayBeTemperature(resource: Resource): boolean {
  return !isDevice(resource) || measureOf(resource.selector).holds !== 'other';
}
