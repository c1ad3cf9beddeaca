import type { Config, Governor, Watcher } from '../../config/types.js';
import type { Engine } from '../../engine/engine.js';
import type { Voter } from '../../engine/voter.js';
import { governableLevels } from '../analysis/controls.js';
import { benchFor } from './bench.js';
import { floorsBeside } from './room.js';
import { controlsNamedBy } from './subjects.js';
import type { Stretch } from './types.js';
import { Written } from './written.js';

/** In seconds. One step this long takes an integral over time to where it would end. */
const LONG_PERIOD = 1e7;
/** Some governors go on from what another voted a step earlier. */
const SETTLING_STEPS = 2;
/** The power allocator's integral counts steps, not time. */
const WINDING_STEPS = 60;
/** A change that shows a governor a trend, and crosses no edge. */
const CREEP = 1e-6;

export type State = Omit<Stretch, 'lowest' | 'highest'>;

/** The most steps that the engine takes at one reading. */
export function stepsPerStop(config: Config, watchers: Watcher[]): number {
  return watchers.reduce((most, watcher) => Math.max(most, stepsToSettle(config, watcher)), 1);
}

function stepsToSettle(config: Config, watcher: Watcher): number {
  if (watcher.type === 'thresholds') return 1;
  if (watcher.type === 'power-allocator') return WINDING_STEPS;
  if (watcher.type !== 'step-wise') return SETTLING_STEPS;
  return Math.max(SETTLING_STEPS, ...watcher.actors.map(({ control }) => governableLevels(config, control).length));
}

/** Takes the engine from one reading to the next, and lets it settle at each. */
export class Walker {
  private readonly engine: Engine;
  private readonly named: ReadonlySet<string>;
  private readonly governors: Governor[];
  private readonly written: Written;
  private readonly readings: Float64Array;
  private readonly steps: number;
  private t = 0;
  private state: State | undefined;
  private revision = -1;

  constructor(config: Config, watchers: Watcher[], floors = floorsBeside(config, watchers)) {
    this.engine = benchFor(config, watchers, { period: LONG_PERIOD, floors });
    this.written = new Written(this.engine.config);
    this.named = new Set(watchers.flatMap(controlsNamedBy));
    this.governors = watchers.filter((watcher) => watcher.type !== 'thresholds');
    this.readings = new Float64Array(this.engine.inputs.length);
    this.steps = stepsPerStop(config, watchers);
  }

  /** Gives the very same object for as long as nothing changes. */
  moveTo(reading: number, isRising: boolean): State {
    const { steps } = this;
    for (let step = 0; step < steps; step++) {
      if (step >= SETTLING_STEPS && !this.governors.some((each) => this.movesOn(each, reading, isRising))) break;
      this.step(reading + CREEP * (isRising ? step : steps - 1 - step));
    }
    if (steps > 1 && !isRising) this.step(reading);

    const { state, engine } = this;
    const regulating = this.governors.filter((governor) => this.isRegulating(governor, reading));
    if (state && engine.revision === this.revision && isSameList(state.regulating, regulating)) return state;
    this.revision = engine.revision;
    const now = this.describe(regulating);
    return (this.state = state && isSameState(state, now) ? state : now);
  }

  private step(reading: number): void {
    this.written.note(this.engine.step((this.t += LONG_PERIOD), this.readings.fill(reading)));
  }

  private isRegulating(governor: Governor, reading: number): boolean {
    if (governor.type === 'step-wise') return reading >= governor.trigger || this.isCooling(governor);
    if (governor.type === 'adaptive') return reading >= governor.target || this.isCooling(governor);
    if (governor.type === 'pid') return governor.ki !== 0 && (reading >= governor.target || this.isCooling(governor));
    return governor.type === 'power-allocator' && reading >= (governor.switchOn ?? -Infinity);
  }

  /** Whether more steps at this reading could change anything. An integral still winds up at the top, for the way down. */
  private movesOn(governor: Governor, reading: number, isRising: boolean): boolean {
    const { votes, policy } = this.voterOf(governor);
    if (isRising && votes.every((level, slot) => level === policy.protectiveVotes[slot])) return false;
    if (governor.type === 'power-allocator') return reading > governor.target - (governor.integralCutoff ?? 0);
    return governor.type === 'step-wise' && this.isRegulating(governor, reading);
  }

  private isCooling(governor: Governor): boolean {
    return this.voterOf(governor).votes.some((level) => level > 0);
  }

  private voterOf(governor: Governor): Voter {
    return this.engine.voters.at(this.governors.indexOf(governor) - this.governors.length)!;
  }

  private describe(regulating: Governor[]): State {
    const { controls, halts } = this.engine;
    const levels = new Map<string, number>();
    for (const { name, level } of controls) if (level !== null && this.named.has(name)) levels.set(name, level);
    const asked = halts.filter(({ requests }) => requests > 0).map(({ resource }) => resource);
    return {
      levels,
      outputs: new Map(this.written.values),
      halt: asked.sort((a, b) => a.delay - b.delay)[0],
      regulating,
    };
  }
}

function isSameState(a: State, b: State): boolean {
  return (
    a.halt === b.halt &&
    isSameList(a.regulating, b.regulating) &&
    isSameMap(a.levels, b.levels) &&
    isSameMap(a.outputs, b.outputs)
  );
}

function isSameList<T>(a: T[], b: T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

function isSameMap<T>(a: ReadonlyMap<string, T>, b: ReadonlyMap<string, T>): boolean {
  return a.size === b.size && [...a].every(([key, value]) => b.get(key) === value);
}
