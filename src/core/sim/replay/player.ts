import { isDevice, resourcesBehind, watchersOf } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { Engine } from '../../engine/engine.js';
import { TIME_TOLERANCE } from '../../engine/events.js';
import { UserError } from '../../errors.js';
import { groupBy } from '../../group-by.js';
import { labelOf } from '../../trace/columns.js';
import type { Column, Trace } from '../../trace/types.js';
import type { Observer } from '../observe/observer.js';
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
}

/** A governor has long settled by then, and a clock that jumped by years must not hang the replay. */
const MOST_STEPS_IN_A_GAP = 20_000;
const MOST_NAMED = 6;

/** Feeds the rows of a trace to one config. */
export class Player {
  readonly engine: Engine;
  /** One for each input of the engine. */
  readonly columns: Column[];
  private readonly converters: Converter[];
  private readonly readings: Float64Array;
  /** For the inputs that the daemon reads no more often than their `interval`. */
  private readonly intervals: Float64Array;
  private readonly due: Float64Array;
  private readonly pairing: string[];
  private hasStarted = false;

  constructor(
    private readonly trace: Trace,
    private readonly config: Config,
    options: FeedOptions,
  ) {
    const feedables = feedablesOf(config);
    const { columns, notices } = matchColumns(trace, config, feedables, options.map);
    this.pairing = notices;
    this.engine = new Engine(config, { fed: new Set(columns.keys()) });
    const { inputs } = this.engine;
    this.columns = inputs.map(({ name }) => columns.get(name)!);
    const previews = trace.preview(this.columns);
    this.converters = inputs.map(({ name }, index) => {
      const stated = options.unitBySensor.get(name) ?? options.unit;
      const question = { trace, column: this.columns[index]!, sensor: feedables.get(name)!, stated };
      return new Converter(question, previews[index]!);
    });
    this.readings = new Float64Array(inputs.length);
    this.intervals = Float64Array.from(inputs, ({ interval }) => interval ?? 0);
    this.due = new Float64Array(inputs.length);
  }

  /** Its columns start at `values[first]`. Until this row, the readings of the last one have held. */
  play(t: number, values: Float64Array, first: number, observer: Observer): void {
    const { engine, readings, converters, intervals, due } = this;
    for (let steps = 0; this.hasStarted && steps < MOST_STEPS_IN_A_GAP; steps++) {
      const { deadline } = engine;
      if (deadline >= t - TIME_TOLERANCE) break;
      observer.observe(deadline, engine.step(deadline, readings), false);
    }
    this.hasStarted = true;
    for (let index = 0; index < converters.length; index++) {
      if (intervals[index]! > 0) {
        if (t < due[index]! - TIME_TOLERANCE) continue;
        due[index] = t + intervals[index]!;
      }
      converters[index]!.convert(values, first + index, readings, index);
    }
    observer.observe(t, engine.step(t, readings), true);
  }

  /** What was paired, converted and left without readings. Throws when the result would mean nothing. */
  finish(): string[] {
    if (this.converters.every(({ readings }) => readings === 0)) {
      const labels = listed(this.columns.map(labelOf));
      throw new UserError(`${this.trace.name} has not a single reading in ${labels}.`, {
        hint: 'Check the recording, or choose another column with --map.',
      });
    }
    const warnings = this.converters.flatMap((converter) => converter.finish());
    return [...this.pairing, ...this.describeUnits(), ...this.describeUnfed(), ...warnings];
  }

  private describeUnits(): string[] {
    const feeds = this.engine.inputs.map(({ name }, index) => {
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
      .filter((resource) => isDevice(resource) && !engine.inputs.includes(resource))
      .map(({ name }) => name);
    const sentence = (names: string[], end: string) =>
      names.length > 0 ? [`No column for ${[...new Set(names)].join(', ')}: ${end}.`] : [];
    return [
      ...sentence(idle, 'left at the default threshold. --map SENSOR=COLUMN feeds a sensor'),
      ...sentence(leftOut, 'unions use their other members'),
    ];
  }
}

function listed(names: string[]): string {
  const more = names.length - MOST_NAMED;
  return more > 1 ? `${names.slice(0, MOST_NAMED).join(', ')} and ${more} more` : names.join(', ');
}
