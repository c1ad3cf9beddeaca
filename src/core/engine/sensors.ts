import { isDerived, isDevice } from '../config/resources.js';
import type { Config, DerivedResource, Resource } from '../config/types.js';
import { isKernelTemperature } from '../config/units.js';
import type { EngineEvent } from './events.js';

/** At or below this, a kernel temperature is a driver's way of saying "invalid". */
const SENTINEL = -100_000;

/** A resource that can be read. `value` is NaN while it fails. */
export class Sensor {
  value = NaN;
  /** What a deadband last passed on, or a smooth's average, and when. Both outlast failed reads. */
  memory = NaN;
  memoryTime = NaN;
  lost = false;
  private readonly min: number;
  private readonly max: number;
  private readonly sentinel: number;

  constructor(
    readonly resource: Resource,
    readonly members: Sensor[] = [],
  ) {
    this.min = resource.min ?? -Number.MAX_VALUE;
    this.max = resource.max ?? Number.MAX_VALUE;
    this.sentinel = isKernelTemperature(resource) ? SENTINEL : -Infinity;
  }

  accept(reading: number): void {
    this.value = reading >= this.min && reading <= this.max && reading > this.sentinel ? reading : NaN;
  }
}

/** The readable side of the resource graph, resolved once. */
export class SensorGraph {
  /** What the driver reads, in the order that `update` takes its readings. */
  readonly inputs: Sensor[] = [];
  /** Members come before what is made of them. */
  private readonly derived: Sensor[] = [];
  private readonly byName = new Map<string, Sensor | undefined>();

  constructor(
    private readonly config: Config,
    private readonly fed: ReadonlySet<string> | undefined,
  ) {}

  /** Brings a resource into the graph. Gives nothing when there is nothing readable behind it. */
  add(name: string): Sensor | undefined {
    if (!this.byName.has(name)) {
      const resource = this.config.resourceByName.get(name);
      this.byName.set(name, resource && this.build(resource));
    }
    return this.byName.get(name);
  }

  get(name: string): Sensor | undefined {
    return this.byName.get(name);
  }

  private build(resource: Resource): Sensor | undefined {
    if (this.fed ? this.fed.has(resource.name) : isDevice(resource)) {
      this.inputs.push(new Sensor(resource));
      return this.inputs.at(-1);
    }
    if (!isDerived(resource)) return undefined;
    const members = resource.members.flatMap(({ name }) => this.add(name) ?? []);
    if (members.length < (resource.kind.needsEveryMember ? resource.members.length : 1)) return undefined;
    this.derived.push(new Sensor(resource, members));
    return this.derived.at(-1);
  }

  update(t: number, readings: ArrayLike<number>, events: EngineEvent[]): void {
    const { inputs, derived } = this;
    for (let index = 0; index < inputs.length; index++) {
      const sensor = inputs[index]!;
      sensor.accept(readings[index]!);
      if (Number.isNaN(sensor.value) === sensor.lost) continue;
      sensor.lost = !sensor.lost;
      events.push({ t, event: sensor.lost ? 'sensor-lost' : 'sensor-recovered', sensor: sensor.resource.name });
    }
    for (let index = 0; index < derived.length; index++) {
      const sensor = derived[index]!;
      const { kind, settings } = sensor.resource as DerivedResource;
      sensor.accept(kind.derive(sensor, settings, t));
    }
  }

  adopt(previous: SensorGraph): void {
    for (const [name, sensor] of this.byName) {
      const old = previous.get(name);
      if (!sensor || old?.resource.type !== sensor.resource.type) continue;
      sensor.memory = old.memory;
      sensor.memoryTime = old.memoryTime;
      sensor.lost = old.lost;
    }
  }
}
