import type { Config, Resource, Watcher } from '../config/types.js';
import { PER_DEGREE, sensorUnits } from '../config/units.js';
import { hasCome } from '../base/time.js';
import { memoryOf, resumeFrom } from './after-crash.js';
import { ControlState } from './control.js';
import type { EngineEvent } from './events.js';
import { createGovernor } from './governors/index.js';
import { type Halt, handOverHalts } from './halt.js';
import type { EngineMemory } from './memory.js';
import { SensorGraph } from './sensors.js';
import { SharedOutput } from './shared-outputs.js';
import { SinkGraph } from './sinks.js';
import { Switch } from './switch.js';
import { takeOver } from './take-over.js';
import { ThresholdLadder } from './thresholds.js';
import { Voter } from './voter.js';

export interface EngineOptions {
  /**
   * The resources that the driver has readings for; they may be unions or aliases. A sensor with none of them
   * behind it stays at its default threshold, and such a `when` always holds. Without this, the driver reads every device behind a sensor.
   */
  fed?: ReadonlySet<string>;
}

const isNearEdge = (voter: Voter) => voter.isNearEdge;

const NOTHING: readonly EngineEvent[] = Object.freeze([]);

/** Given the time and the readings, says what to do. It has no I/O and no clock. The config must be one that loads. */
export class Engine {
  /** What `step` takes readings for, in order. */
  readonly inputs: readonly Resource[];
  /** In file order. */
  readonly controls: readonly ControlState[];
  readonly voters: readonly Voter[];
  readonly halts: readonly Halt[];
  readonly sensors: SensorGraph;
  /** Whether any of its governors learns while it runs. */
  readonly learns: boolean;
  /** Goes up whenever a vote changes, even one that changes no level. */
  revision = 0;
  private readonly controlByName: ReadonlyMap<string, ControlState>;
  /** Those with a `hold` or a `fall`. */
  private readonly slowControls: readonly ControlState[];
  private readonly sinks: SinkGraph;
  private readonly sharedOutputs: readonly SharedOutput[];
  private lastStep = 0;
  /** A crashed run had fired a halt, so one that the first step asks for does not wait again. */
  private haltIsOverdue = false;
  private events: EngineEvent[] = [];
  private mustSettle = false;
  /** The halts of the config before a reload, until the first step has shown which are still asked for. */
  private predecessors: readonly Halt[] | undefined;

  constructor(
    readonly config: Config,
    options: EngineOptions = {},
  ) {
    const sinks = (this.sinks = new SinkGraph(config));
    this.sharedOutputs = [...new Set(sinks.shared.values())];
    this.controls = [...config.controlByName.values()].map((control) => new ControlState(control, sinks));
    this.slowControls = this.controls.filter(({ fallsSlowly }) => fallsSlowly);
    this.halts = sinks.halts;
    this.sensors = new SensorGraph(config, options.fed);

    const controlByName = (this.controlByName = new Map(this.controls.map((control) => [control.name, control])));
    const switchOf = ({ when }: Watcher) => {
      const sensor = when && this.sensors.add(when.resource);
      return sensor && new Switch(when, sensor);
    };
    const ladders = config.configurations.map((configuration) => {
      const sensor = this.sensors.add(configuration.sensor);
      const ladder = new ThresholdLadder(configuration, controlByName);
      if (!sensor) ladder.voteDefault();
      return new Voter(configuration, sensor, ladder, switchOf(configuration));
    });
    const units = config.governors.length > 0 ? sensorUnits(config) : undefined;
    const governors = config.governors.map((governor) => {
      const sensor = this.sensors.add(governor.sensor);
      const perDegree = PER_DEGREE[units?.get(governor.sensor)?.unit ?? 'C'];
      const policy = createGovernor(governor, { config, controlByName, sensors: this.sensors, perDegree });
      return new Voter(governor, sensor, policy, switchOf(governor));
    });
    this.voters = [...ladders, ...governors];
    this.learns = config.governors.some(({ type }) => type === 'adaptive');
    this.inputs = this.sensors.inputs.map(({ resource }) => resource);
  }

  /**
   * Advances to `t` seconds, which never goes back, with the latest reading of each input: NaN for a failed read.
   * All votes are settled first, and then each changed control writes once, in file order.
   */
  step(t: number, readings: ArrayLike<number>): readonly EngineEvent[] {
    const { events, halts, voters, slowControls } = this;
    // A halt whose delay ran out since the last step fires whatever the readings are now.
    for (let index = 0; index < halts.length; index++) halts[index]!.fireIfDue(t, events);
    if (events.length > 1) events.sort((a, b) => a.t - b.t);

    this.sensors.update(t, readings, events);
    for (let index = 0; index < voters.length; index++) if (voters[index]!.step(t)) this.mustSettle = true;
    for (let index = 0; index < slowControls.length; index++) {
      const control = slowControls[index]!;
      if (hasCome(control.deadline, t)) this.mustSettle = control.unsettled = true;
    }
    if (this.mustSettle) this.settle(t);
    this.lastStep = t;

    if (events.length === 0) return NOTHING;
    this.events = [];
    return events;
  }

  private settle(t: number): void {
    const { events, halts, predecessors } = this;
    this.mustSettle = false;
    this.revision++;
    const controls = predecessors ? oldestChangeFirst(this.controls, t) : this.controls;
    for (const control of controls) if (control.unsettled) control.settle(t, events);
    for (const output of this.sharedOutputs) output.settle(t, this.controlByName, events);
    if (predecessors) handOverHalts(predecessors, halts, t, events);
    for (const halt of halts) halt.settle(t, events, this.haltIsOverdue);
    this.predecessors = undefined;
    this.haltIsOverdue = false;
  }

  /**
   * The latest time for the next step, even if no reading changes: a halt fires, a grace ends, a governor is due, a
   * held level falls or an average may reach a threshold. May be Infinity.
   */
  get deadline(): number {
    const { halts, voters, slowControls, lastStep } = this;
    let earliest = this.sensors.deadline(lastStep, this.sensors.derived.length > 0 && voters.some(isNearEdge));
    for (let index = 0; index < halts.length; index++) earliest = Math.min(earliest, halts[index]!.deadline);
    for (let index = 0; index < slowControls.length; index++)
      earliest = Math.min(earliest, slowControls[index]!.deadline);
    for (let index = 0; index < voters.length; index++) {
      const deadline = voters[index]!.deadline(lastStep);
      if (deadline < earliest) earliest = deadline;
    }
    return earliest;
  }

  /** Whether a level in force asks for a halt. */
  get haltArmed(): boolean {
    return this.halts.some(({ requests }) => requests > 0);
  }

  /** Whether the resource is an output that gets the strongest of several controls' demands. */
  isShared(resource: Resource): boolean {
    return this.sinks.shared.has(resource);
  }

  /** After the machine slept: no average, integral or countdown from before says anything about it now. */
  forgetHistory(): void {
    this.mustSettle = true;
    for (const sensor of this.sensors.all) sensor.forget();
    for (const voter of this.voters) voter.forgetHistory();
    for (const control of this.slowControls) control.holdAfresh(control.level);
    for (const halt of this.halts) halt.interrupt();
  }

  remember(): EngineMemory {
    return memoryOf(this);
  }

  /** Before the first step after a crash. There is no `memory` if the crashed run's has been lost. */
  resume(memory: EngineMemory | undefined, haltHasFired: boolean): void {
    this.mustSettle = true;
    this.haltIsOverdue = haltHasFired;
    resumeFrom(memory, haltHasFired, this);
  }

  /** Carries on from the engine of an earlier config. Call it before the first step, which writes every level in force. */
  adopt(previous: Engine): void {
    this.mustSettle = true;
    takeOver(this, previous);
    this.predecessors = previous.halts;
  }
}

/** A reload writes every level again. In this order, the last write to a shared output is still the last. */
function oldestChangeFirst(controls: readonly ControlState[], t: number): ControlState[] {
  return controls.toSorted((a, b) => a.lastChange(t) - b.lastChange(t) || 0);
}
