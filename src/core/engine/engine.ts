import { definitionKey, resourcesBehind } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import { PER_DEGREE, sensorUnits } from '../config/units.js';
import { ControlState } from './control.js';
import type { EngineEvent } from './events.js';
import { createGovernor } from './governors/index.js';
import { type Halt, handOverHalts } from './halt.js';
import { SensorGraph } from './sensors.js';
import { SinkGraph } from './sinks.js';
import { ThresholdLadder } from './thresholds.js';
import { Voter } from './voter.js';

export interface EngineOptions {
  /**
   * The resources that the driver has readings for; they may be unions or aliases. A sensor with none of them
   * behind it stays at its default threshold. Without this, the driver reads every device behind a sensor.
   */
  fed?: ReadonlySet<string>;
}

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
  /** Goes up whenever a vote changes, even one that changes no level. */
  revision = 0;
  private events: EngineEvent[] = [];
  private mustSettle = false;
  /** The halts of the config before a reload, until the first step has shown which are still asked for. */
  private predecessors: readonly Halt[] | undefined;

  constructor(
    readonly config: Config,
    options: EngineOptions = {},
  ) {
    const sinks = new SinkGraph(config);
    this.controls = [...config.controlByName.values()].map((control) => new ControlState(control, sinks));
    this.halts = sinks.halts;
    this.sensors = new SensorGraph(config, options.fed);

    const controlByName = new Map(this.controls.map((control) => [control.name, control]));
    const ladders = config.configurations.map((configuration) => {
      const sensor = this.sensors.add(configuration.sensor);
      const ladder = new ThresholdLadder(configuration, controlByName);
      if (!sensor) ladder.voteDefault();
      return new Voter(configuration, sensor, ladder);
    });
    const units = config.governors.length > 0 ? sensorUnits(config) : undefined;
    const governors = config.governors.map((governor) => {
      const sensor = this.sensors.add(governor.sensor);
      const perDegree = PER_DEGREE[units?.get(governor.sensor)?.unit ?? 'C'];
      const policy = createGovernor(governor, { config, controlByName, sensors: this.sensors, perDegree });
      return new Voter(governor, sensor, policy);
    });
    this.voters = [...ladders, ...governors];
    this.inputs = this.sensors.inputs.map(({ resource }) => resource);
  }

  /**
   * Advances to `t` seconds, which never goes back, with the latest reading of each input: NaN for a failed read.
   * All votes are settled first, and then each changed control writes once, in file order.
   */
  step(t: number, readings: ArrayLike<number>): readonly EngineEvent[] {
    const { events, halts, voters } = this;
    // A halt whose delay ran out since the last step fires whatever the readings are now.
    for (let index = 0; index < halts.length; index++) halts[index]!.fireIfDue(t, events);
    if (events.length > 1) events.sort((a, b) => a.t - b.t);

    this.sensors.update(t, readings, events);
    for (let index = 0; index < voters.length; index++) if (voters[index]!.step(t)) this.mustSettle = true;
    if (this.mustSettle) {
      this.mustSettle = false;
      this.revision++;
      const controls = this.predecessors ? oldestChangeFirst(this.controls, t) : this.controls;
      for (const control of controls) if (control.unsettled) control.settle(t, events);
      if (this.predecessors) handOverHalts(this.predecessors, halts, t, events);
      this.predecessors = undefined;
      for (const halt of halts) halt.settle(t, events);
    }

    if (events.length === 0) return NOTHING;
    this.events = [];
    return events;
  }

  /** When a halt fires, a grace ends or a governor is due: the latest time for the next step. May be Infinity. */
  get deadline(): number {
    const { halts, voters } = this;
    let earliest = Infinity;
    for (let index = 0; index < halts.length; index++) earliest = Math.min(earliest, halts[index]!.deadline);
    for (let index = 0; index < voters.length; index++) {
      const { deadline } = voters[index]!;
      if (deadline < earliest) earliest = deadline;
    }
    return earliest;
  }

  /** Whether a level in force asks for a halt. */
  get haltArmed(): boolean {
    return this.halts.some(({ requests }) => requests > 0);
  }

  /** Before the first step after a crash: what a sensor that fails now was asking for is unknown, so assume the most. */
  presumeHot(): void {
    this.mustSettle = true;
    for (const voter of this.voters) voter.presumeHot();
  }

  /** After the machine slept. */
  forgetHistory(): void {
    for (const { policy } of this.voters) policy.forgetHistory?.();
  }

  /** Carries on from the engine of an earlier config. Call it before the first step, which writes every level in force. */
  adopt(previous: Engine): void {
    this.mustSettle = true;
    this.sensors.adopt(previous.sensors);
    for (const control of this.controls) {
      const old = previous.controls.find(({ name }) => name === control.name);
      if (old) control.adopt(old);
    }
    const formerSensors = previous.voters.map(({ watcher }) => definitionOf(previous.config, watcher.sensor));
    for (const voter of this.voters) {
      const { sensor } = voter.watcher;
      const definition = definitionOf(this.config, sensor);
      const onSameSensor = previous.voters.filter(
        ({ watcher }, index) => watcher.sensor === sensor || formerSensors[index] === definition,
      );
      voter.adopt(likeliestFirst(voter, onSameSensor));
    }
    this.predecessors = previous.halts;
  }
}

/** A reload writes every level again. In this order, the last write to a shared output is still the last. */
function oldestChangeFirst(controls: readonly ControlState[], t: number): ControlState[] {
  return controls.toSorted((a, b) => a.lastChange(t) - b.lastChange(t) || 0);
}

/** Equal for a sensor and the same one under another name. */
function definitionOf(config: Config, sensor: string): string {
  return resourcesBehind(config, sensor).map(definitionKey).join();
}

/** Those with the most controls in common first. */
function likeliestFirst(voter: Voter, candidates: readonly Voter[]): Voter[] {
  const names = new Set(voter.policy.controls.map(({ name }) => name));
  const likeness = ({ watcher, policy }: Voter) =>
    policy.controls.filter(({ name }) => names.has(name)).length * 2 + Number(watcher.type === voter.watcher.type);
  return candidates.toSorted((a, b) => likeness(b) - likeness(a));
}
