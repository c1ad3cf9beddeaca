import { coldReadingsOf } from '../config/cold.js';
import {
  changesUnit,
  definitionKey,
  definitionOf,
  isDerived,
  isInput,
  isStallSensor,
  resourcesBehind,
} from '../config/resources.js';
import { sentinelsOf } from '../config/sentinels.js';
import type { Config, DerivedResource, Resource } from '../config/types.js';
import { groupBy } from '../base/group-by.js';
import { hasCome } from '../base/time.js';
import { judgeDoubt, noteFreshStart } from './doubt.js';
import type { EngineEvent } from './events.js';
import { Sensor } from './sensor.js';

/** The readable side of the resource graph, resolved once. */
export class SensorGraph {
  /** What the driver reads, in the order that `update` takes its readings. */
  readonly inputs: Sensor[] = [];
  /** Members come before what is made of them. */
  readonly derived: Sensor[] = [];
  private readonly byName = new Map<string, Sensor | undefined>();
  /** This is not the first step of the machine's first run. */
  private hasHistory = false;
  private readonly sentinels: ReadonlyMap<string, number>;
  private readonly coldReadingOf: (sensor: Resource) => number;

  constructor(
    private readonly config: Config,
    private readonly fed: ReadonlySet<string> | undefined,
  ) {
    this.sentinels = sentinelsOf(config);
    this.coldReadingOf = coldReadingsOf(config);
  }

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

  get all(): Sensor[] {
    return [...this.inputs, ...this.derived];
  }

  update(t: number, readings: ArrayLike<number>, events: EngineEvent[]): void {
    const { inputs, derived } = this;
    for (let index = 0; index < inputs.length; index++) {
      const sensor = inputs[index]!;
      if (!sensor.lost && sensor.takeUsual(readings[index]!)) continue;
      sensor.take(readings[index]!, t);
      if (Number.isNaN(sensor.value) !== sensor.lost && !sensor.isAwaited) reportChange(sensor, t, events);
    }
    for (let index = 0; index < derived.length; index++) {
      const sensor = derived[index]!;
      sensor.followMembers();
      const followsGap = this.hasHistory && Number.isNaN(sensor.heldInput);
      const gap = t - sensor.carriedAt;
      sensor.accept(derive(sensor, t), t);
      if (followsGap && !Number.isNaN(sensor.raw)) noteFreshStart(sensor, t, gap);
      judgeDoubt(sensor, t);
      // Where a member has failed, that is the one to be named.
      if (sensor.lost ? !Number.isNaN(sensor.value) : sensor.isOutOfRange) reportChange(sensor, t, events);
    }
    this.hasHistory = true;
  }

  /**
   * When a derived sensor next needs a step though no reading changes. `t` is that of the last step.
   * Its exact course matters only where it could reach a threshold.
   */
  deadline(t: number, isNearEdge: boolean): number {
    const { derived } = this;
    let earliest = Infinity;
    for (let index = 0; index < derived.length; index++) {
      const sensor = derived[index]!;
      const { kind, settings } = sensor.resource as DerivedResource;
      earliest = Math.min(earliest, t + sensor.timeToRangeEdge, kind.deadline?.(sensor, settings, t) ?? Infinity);
      if (isNearEdge) earliest = Math.min(earliest, t + (kind.longestStep?.(sensor, settings) ?? Infinity));
      if (!hasCome(sensor.unprovenUntil, t)) earliest = Math.min(earliest, sensor.unprovenUntil);
    }
    return earliest;
  }

  /** Whether the last reading of an input was no use, to itself or to something that is made of it. */
  needsRetry(input: Sensor): boolean {
    if (input.lost) return true;
    for (let index = 0; index < this.derived.length; index++) {
      const sensor = this.derived[index]!;
      if (sensor.lost && sensor.inputs.includes(input)) return true;
    }
    return false;
  }

  /** A sensor carries on from the one that had the same things behind it, under whatever name. */
  adopt(previous: SensorGraph): void {
    this.hasHistory = true;
    const byDefinition = groupBy(previous.all, ({ resource }) => definitionOf(previous.config, resource.name));
    // What was made of a reading that a new `min` or `max` shuts out goes with it.
    const shutOut = new Set<Sensor>();
    for (const sensor of this.all) {
      const { name, type } = sensor.resource;
      const namesake = previous.get(name);
      const alike = byDefinition.get(definitionOf(this.config, name)) ?? [];
      const isAlike = namesake && (alike.includes(namesake) || this.hasOnlyOtherMembers(sensor, namesake, previous));
      const old = isAlike ? namesake : (alike[0] ?? this.beforeRenaming(sensor, previous));
      if (old) sensor.adopt(old);
      if (old && !Number.isNaN(old.lastGood) && Number.isNaN(sensor.lastGood)) shutOut.add(sensor);
      if (sensor.members.some((member) => shutOut.has(member))) {
        shutOut.add(sensor);
        sensor.forget();
        sensor.lastGood = NaN;
      }
      if (namesake?.resource.type === type) sensor.lost = namesake.lost;
    }
  }

  /** Nothing was read for far longer than was planned, so the last readings say nothing of that time. */
  noteGap(): void {
    this.hasHistory = true;
    for (const sensor of this.derived) sensor.heldInput = NaN;
  }

  /** One whose name is gone, and that differs only in settings such as `time`. None if the pairing would be a guess. */
  private beforeRenaming(sensor: Sensor, previous: SensorGraph): Sensor | undefined {
    const devicesOf = ({ inputs }: Sensor) => inputs.map(({ resource }) => definitionKey(resource)).join();
    const onlyIn = (graph: SensorGraph, { config }: SensorGraph) =>
      graph.derived.filter(
        (each) =>
          !config.resourceByName.has(each.resource.name) &&
          each.resource.type === sensor.resource.type &&
          devicesOf(each) === devicesOf(sensor),
      );
    const [gone, added] = [onlyIn(previous, this), onlyIn(this, previous)];
    const isPair = gone.length === 1 && added.length === 1 && added[0] === sensor;
    return isPair && this.hasOnlyOtherMembers(sensor, gone[0]!, previous) ? gone[0] : undefined;
  }

  /** It still reads one of the same devices, in the same unit. */
  private hasOnlyOtherMembers(sensor: Sensor, old: Sensor, previous: SensorGraph): boolean {
    const conversionsIn = ({ config }: SensorGraph, { resource }: Sensor) =>
      resourcesBehind(config, resource.name).filter(changesUnit).map(definitionKey).join();
    const formerDevices = new Set(old.inputs.map(({ resource }) => definitionKey(resource)));
    const sharesDevice = sensor.inputs.some(({ resource }) => formerDevices.has(definitionKey(resource)));
    return (
      old.resource.type === sensor.resource.type &&
      sharesDevice &&
      conversionsIn(this, sensor) === conversionsIn(previous, old)
    );
  }

  private build(resource: Resource): Sensor | undefined {
    const sentinel = this.sentinels.get(resource.name);
    if (this.fed ? this.fed.has(resource.name) : isInput(resource)) {
      const sensor = new Sensor(resource, sentinel);
      sensor.cold = this.coldReadingOf(resource);
      this.inputs.push(sensor);
      return sensor;
    }
    if (isStallSensor(resource)) return neverStalled(resource);
    if (!isDerived(resource)) return undefined;
    const readable = resource.members.filter(({ name }) => this.add(name));
    if (readable.length < (resource.kind.needsEveryMember ? resource.members.length : 1)) return undefined;
    const members = readable.map(({ name }) => this.get(name)!);
    this.derived.push(
      new Sensor(
        resource,
        sentinel,
        members,
        readable.map(({ optional }) => optional),
      ),
    );
    return this.derived.at(-1);
  }
}

/** Where the driver knows nothing of the fans, they turn. */
function neverStalled(resource: Resource): Sensor {
  const sensor = new Sensor(resource);
  sensor.accept(0, 0);
  return sensor;
}

function derive(sensor: Sensor, t: number): number {
  const { members } = sensor;
  sensor.reach = sensor.speed = 0;
  for (let index = 0; index < members.length; index++) {
    sensor.reach = Math.max(sensor.reach, members[index]!.reach);
    sensor.speed = Math.max(sensor.speed, members[index]!.speed);
  }
  const { kind, settings } = sensor.resource as DerivedResource;
  return kind.derive(sensor, settings, t);
}

function reportChange(sensor: Sensor, t: number, events: EngineEvent[]): void {
  sensor.lost = !sensor.lost;
  events.push({ t, event: sensor.lost ? 'sensor-lost' : 'sensor-recovered', sensor: sensor.resource.name });
}
