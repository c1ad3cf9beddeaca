import {
  intervalOf,
  isDerived,
  isInput,
  resourcesBehind,
  tellsOnlyOfStalls,
  watchersOf,
} from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';
import { Sensor } from '../../engine/sensor.js';
import { UserError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { TIME_TOLERANCE } from '../../base/time.js';
import { labelOf } from '../../trace/columns.js';
import { askAll, orAsk } from '../../trace/missing-flags.js';
import type { Column, Trace } from '../../trace/types.js';
import type { Observer } from '../observe/observer.js';
import type { Summary } from '../observe/recorder.js';
import { SampledReadings } from '../sampled-readings.js';
import { describeAssumed, nextEdge, readingAt, type SetReading, unfedReading } from '../set-readings.js';
import { Converter } from './converter.js';
import { matchColumns } from './match.js';
import { feedablesOf } from './sensors.js';
import type { SourceUnit } from './source-unit.js';

export interface FeedOptions {
  /** From a resource to a header or `#N`. */
  map: ReadonlyMap<string, string>;
  /** The unit of every column, and of those for single resources. */
  unit?: SourceUnit;
  unitBySensor: ReadonlyMap<string, SourceUnit>;
  /** Readings that take the place of the trace's, or that it lacks. */
  set?: readonly SetReading[];
}

/** A governor has long settled by then, and a clock that jumped by years must not hang the replay. */
const MOST_STEPS_IN_A_GAP = 20_000;
const MOST_NAMED = 6;
const FEWEST_ZEROS = 10;

/** Feeds the rows of a trace to one config. */
export class Player {
  readonly engine: Engine;
  /** The inputs that have a column, by their place among the engine's, and that column. */
  private readonly slots: number[];
  readonly columns: Column[];
  private readonly converters: Converter[];
  private readonly readings: Float64Array;
  private readonly set: readonly SetReading[];
  /** What the last row holds. Where nothing is set, that is the readings themselves. */
  private readonly row: Float64Array;
  /** Only where a sensor has an `interval`. The others take each row as it comes. */
  private readonly sampled: SampledReadings | undefined;
  private readonly pairing: string[];
  private rows = 0;
  private deadline = Infinity;
  /** The first stretch between two rows that was too long to step through. */
  private skipped: { from: number; to: number } | undefined;
  /** A halt and a lost input come with events. A governor's period does not, nor a `hold` or a derived sensor's motion. */
  private readonly hasSilentDeadlines: boolean;

  constructor(
    private readonly trace: Trace,
    private readonly config: Config,
    options: FeedOptions,
  ) {
    const feedables = feedablesOf(config);
    const { columns, notices } = matchColumns(trace, config, feedables, options.map);
    this.set = options.set ?? [];
    this.engine = new Engine(config, {
      fed: new Set([...columns.keys(), ...this.set.map(({ resource }) => resource)]),
    });
    const { inputs } = this.engine;
    const hidden = [...options.map.keys()].filter((name) => columns.has(name) && !inputs.some((i) => i.name === name));
    this.pairing = [
      ...notices,
      ...hidden.map((name) => `--map for ${name} has no effect: a column feeds the resource that would read it.`),
    ];
    this.slots = inputs.flatMap(({ name }, slot) => (columns.has(name) ? slot : []));
    const names = this.slots.map((slot) => inputs[slot]!.name);
    this.columns = names.map((name) => columns.get(name)!);
    const previews = trace.preview(this.columns);
    const converters = names.map((name, index) => {
      const stated = options.unitBySensor.get(name) ?? options.unit;
      const question = { trace, column: this.columns[index]!, sensor: feedables.get(name)!, stated };
      return orAsk(trace.questions, () => new Converter(question, previews[index]!));
    });
    askAll(trace.questions);
    this.converters = converters.filter((converter) => converter !== undefined);
    this.sampled = inputs.some(({ name }) => intervalOf(config, name) > 0)
      ? new SampledReadings(this.engine)
      : undefined;
    this.readings = this.sampled?.present ?? new Float64Array(inputs.length);
    this.row = this.set.length > 0 ? Float64Array.from(inputs, unfedReading) : this.readings;
    this.hasSilentDeadlines =
      config.governors.length > 0 ||
      this.engine.controls.some(({ fallsSlowly }) => fallsSlowly) ||
      this.engine.sensors.derived.some(mayChangeByItself);
  }

  /** Its columns start at `values[first]`. Until this row, the readings of the last one have held. */
  play(t: number, values: Float64Array, first: number, observer: Observer): void {
    const { row, slots, converters } = this;
    for (let steps = 0; this.deadline < t - TIME_TOLERANCE && steps < MOST_STEPS_IN_A_GAP; steps++) {
      this.step(this.deadline, observer, false);
    }
    if (this.deadline < t - TIME_TOLERANCE) this.skipped ??= { from: this.deadline, to: t };
    this.sampled?.catchUp(t);
    const rows = ++this.rows;
    for (let index = 0; index < converters.length; index++) {
      converters[index]!.convert(values, first + index, row, slots[index]!, rows);
    }
    this.step(t, observer, true);
  }

  /** What was paired, converted and left without readings. Throws when the result would mean nothing. */
  finish({ samples, sensors }: Summary): string[] {
    const { config } = this;
    const watched = watchersOf(config).flatMap(({ sensor }) => resourcesBehind(config, sensor).map(({ name }) => name));
    const measured = Object.keys(sensors).filter((name) => watched.includes(name) && !tellsOnlyOfStalls(config, name));
    const isSet = (name: string) => this.set.some(({ resource }) => resource === name);
    if (
      measured.length > 0 &&
      !measured.some(isSet) &&
      measured.every((name) => sensors[name]!.failedReads === samples)
    ) {
      const labels = listed(this.columns.map(labelOf));
      throw new UserError(`${this.trace.name} has not a single reading in ${labels} that the config would accept.`, {
        hint: 'Check the recording and its unit, or choose another column with --map.',
      });
    }
    if (samples >= FEWEST_ZEROS && this.set.length === 0 && this.converters.every((each) => each.sawOnlyZeros())) {
      throw new UserError(`${this.trace.name} has nothing but 0 in ${listed(this.columns.map(labelOf))}.`, {
        hint: 'Many tools write that for a sensor they cannot find. Choose another column with --map, or say with --unit that it is right.',
      });
    }
    const warnings = this.converters.flatMap((converter) => converter.finish(samples));
    if (this.skipped) {
      const [from, to] = [this.skipped.from, this.skipped.to].map(Math.round);
      warnings.push(
        `Warning: the gap before the row at ${to} s is too long to step through. What happens after ${from} s shows only at that row.`,
      );
    }
    return [
      ...this.pairing,
      ...this.describeUnits(),
      ...this.describeUnfed(),
      ...describeAssumed(this.engine, this.set),
      ...warnings,
    ];
  }

  private step(t: number, observer: Observer, isSample: boolean): void {
    const { engine, sampled, set } = this;
    if (set.length > 0) this.applySet(t);
    const events = sampled ? sampled.step(t) : engine.step(t, this.readings);
    if (sampled) this.deadline = Math.min(engine.deadline, sampled.nextRead(true));
    // Asking costs a good part of a step, and most steps cannot have set a deadline.
    else if (events.length > 0 || this.hasSilentDeadlines || this.deadline < Infinity) this.deadline = engine.deadline;
    if (set.length > 0) this.deadline = Math.min(this.deadline, nextEdge(set, t));
    observer.observe(t, events, isSample);
  }

  private applySet(t: number): void {
    this.sampled?.catchUp(t);
    this.engine.inputs.forEach((input, slot) => (this.readings[slot] = readingAt(this.set, input, t, this.row[slot]!)));
  }

  private describeUnits(): string[] {
    const feeds = this.slots.map((slot, index) => {
      const { name } = this.engine.inputs[slot]!;
      const column = this.columns[index]!;
      const label = column.header === name ? name : `${name} from ${labelOf(column)}`;
      return { label, how: this.converters[index]!.describe() };
    });
    const described = groupBy(
      feeds.filter(({ how }) => how !== undefined),
      ({ how }) => how,
    );
    return [...described].map(([how, group]) => `Read ${listed(group.map(({ label }) => label))} ${how}.`);
  }

  private describeUnfed(): string[] {
    const { config, engine } = this;
    const watched = [...new Set(watchersOf(config).map(({ sensor }) => sensor))];
    const idle = watched.filter((name) => !engine.sensors.get(name));
    const leftOut = watched
      .filter((name) => engine.sensors.get(name))
      .flatMap((name) => resourcesBehind(config, name, (resource) => !engine.inputs.includes(resource)))
      .filter((resource) => isInput(resource) && !engine.sensors.get(resource.name))
      .map(({ name }) => name);
    const sentence = (names: string[], end: string) =>
      names.length > 0 ? [`No column for ${[...new Set(names)].join(', ')}: ${end}.`] : [];
    return [
      ...sentence(idle, 'left at the default threshold. --map SENSOR=COLUMN feeds a sensor'),
      ...sentence(leftOut, 'unions use their other members'),
    ];
  }
}

function mayChangeByItself({ resource }: Sensor): boolean {
  return isDerived(resource) && !resource.kind.followsAtOnce;
}

function listed(names: string[]): string {
  const more = names.length - MOST_NAMED;
  return more > 1 ? `${names.slice(0, MOST_NAMED).join(', ')} and ${more} more` : names.join(', ');
}
