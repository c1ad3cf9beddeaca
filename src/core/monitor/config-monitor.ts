import { NO_PROGRAMS, type ProgramAccess } from '../config/program-trust.js';
import { isDerived, isDevice, isInput, isStallSensor, resourcesBehind, watchersOf } from '../config/resources.js';
import { type ShownUnit, shownUnits, temperatureUnitOf } from '../config/shown-units.js';
import type { Config, InputResource, Resource } from '../config/types.js';
import { setPointsBySensor } from '../config/units.js';
import { type LiveControl, liveControls } from '../daemon/live-status.js';
import { measureByFileName } from '../devices/file-names.js';
import { ASLEEP } from '../devices/gpu-sleep.js';
import type { Unit } from '../devices/kind.js';
import { locate } from '../devices/locate.js';
import type { Reader } from '../discovery/reader.js';
import { Engine } from '../engine/engine.js';
import { type LastRead, type SensorSource, sourceOf } from './sensor-source.js';

/** A resource that a config watches, or that such a one is made of. Numbers are in the sensor's own unit. */
export interface SensorReading {
  name: string;
  type: string;
  /** The file that it is read from, or its program. `null` when it is made of `members`, or was not found. */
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
  /** Its GPU sleeps and was not read, so `reading` is what it counts as. */
  asleep: boolean;
  /** It is a fan's speed. */
  rpm: boolean;
}

/** Reads a config's sensors and runs its engine on them. Nothing that the engine asks for is carried out. */
export class ConfigMonitor {
  /** The resources that are read from the machine. */
  readonly inputs: InputResource[];
  private readonly engine: Engine;
  private readonly sources: SensorSource[];
  private readonly sensors: { resource: Resource; unit: ShownUnit | undefined; thresholds: number[] }[];

  constructor(
    readonly config: Config,
    private readonly reader: Reader,
    programs: ProgramAccess = NO_PROGRAMS,
  ) {
    this.engine = new Engine(config);
    this.inputs = this.engine.inputs.filter(isInput);
    this.sources = this.inputs.map((resource) => sourceOf(config, resource, reader, programs));
    const units = shownUnits(config);
    const thresholds = setPointsBySensor(config);
    const watched = watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor));
    this.sensors = [...new Set([...watched, ...this.inputs])].map((resource) => ({
      resource,
      unit: resource.unit ?? units.get(resource.name),
      thresholds: [...new Set(thresholds.get(resource.name))].sort((a, b) => a - b),
    }));
  }

  /** The levels that the config would choose for the readings so far. */
  get controls(): LiveControl[] {
    return liveControls(this.engine);
  }

  /** Where the inputs are at this moment. */
  files(): string[] {
    const locations = this.inputs.filter(isDevice).map((resource) => locate(this.reader.sysfs, resource.selector));
    return locations.flatMap((location) => (location.state === 'found' ? [location.readPath] : []));
  }

  /** `t` is in seconds, and never goes back. A program that takes more than `patience` seconds gives its last result. */
  async sample(t: number, patience = Infinity): Promise<SensorReading[]> {
    const reads = await Promise.all(this.sources.map((source) => source.read(t, patience)));
    this.engine.step(
      t,
      reads.map(({ raw }) => raw ?? NaN),
    );
    return this.sensors.map(({ resource, unit: expected, thresholds }) => {
      const { name, type } = resource;
      const read: LastRead | undefined = reads[this.engine.inputs.indexOf(resource)];
      const { device = null, raw = null, problem = null } = read ?? {};
      const { value = NaN, raw: refused = NaN, isAsleep = false } = this.engine.sensors.get(name) ?? {};
      const reading = Number.isNaN(value) ? null : value;
      const otherProblem = Number.isNaN(refused)
        ? 'nothing behind it can be read'
        : `${refused} is not a valid reading`;
      const unit = resource.unit ?? unitByFile(device, expected);
      return {
        name,
        type,
        device,
        members: namesBehind(resource),
        raw: raw === ASLEEP ? null : raw,
        reading,
        unit: temperatureUnitOf(unit) ?? null,
        thresholds,
        nextThreshold: thresholds.find((threshold) => reading === null || threshold > reading) ?? null,
        problem: reading === null ? (problem ?? otherProblem) : null,
        asleep: isAsleep,
        rpm: unit === 'rpm',
      };
    });
  }

  /** Kills the programs that are still running. */
  close(): void {
    for (const source of this.sources) source.close?.();
  }
}

function namesBehind(resource: Resource): string[] {
  if (isStallSensor(resource)) return [resource.fanName];
  return isDerived(resource) ? resource.members.map(({ name }) => name) : [];
}

/** Only the file shows that a label stands for a fan's speed or a power. */
function unitByFile(path: string | null, expected: ShownUnit | undefined): ShownUnit | undefined {
  const { holds, isFanSpeed } = measureByFileName({ path: path ?? '' });
  if (isFanSpeed) return 'rpm';
  return holds === 'other' ? undefined : expected;
}
