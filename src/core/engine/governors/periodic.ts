import type { Governor } from '../../config/types.js';
import { TIME_TOLERANCE } from '../../base/time.js';
import { NO_VOTE } from '../ballot.js';
import type { ControlState } from '../control.js';
import type { RememberedVoter } from '../memory.js';
import type { Policy } from '../policy.js';
import type { ActorState } from './actor.js';

/** A governor of the config, narrowed to one type. */
export type GovernorOf<Type extends Governor['type']> = Governor & { type: Type };

/** What all governors share: one step a period, the first on the first reading, and states turned into votes. */
export abstract class PeriodicGovernor<Settings extends Governor> implements Policy {
  readonly controls: ControlState[];
  readonly votes: Float64Array;
  readonly protectiveVotes: Float64Array;
  readonly nextRise = Infinity;
  readonly nextFall = -Infinity;
  /** Its output has no effect then, so an integral would only wind up. */
  readonly restsWhileOff = true;
  nextStep = Infinity;
  /** It also steps on the readings that come between two periods, with no time elapsed. */
  protected readonly followsEveryReading: boolean = false;
  /** NaN when there is no earlier step to go on from. */
  protected lastStep = NaN;

  constructor(
    protected readonly settings: Settings,
    protected readonly actors: ActorState[],
  ) {
    this.controls = actors.map(({ control }) => control);
    this.votes = new Float64Array(actors.length).fill(NO_VOTE);
    this.protectiveVotes = Float64Array.from(actors, (actor) => actor.voteFor(actor.maxState));
  }

  /** In seconds: the least time between two steps. */
  protected get shortestWait(): number {
    return this.settings.period;
  }

  /** Sets the `state` of each actor. `elapsed` is the time since the last step, or NaN if that no longer counts. */
  protected abstract step(reading: number, elapsed: number): void;

  /** Takes over what the same type of governor had learnt before a reload. */
  protected inherit?(twin: this): void;

  /** The actors' states are an earlier process's or another voter's, and some are above 0. The next step is to go on from them. */
  protected carryOnFromStates?(): void;

  update(t: number, reading: number): boolean {
    const elapsed = t - this.lastStep;
    if (!Number.isNaN(elapsed) && t < this.nextStep - TIME_TOLERANCE) {
      if (!this.followsEveryReading) return false;
      this.step(reading, 0);
      return this.castVotes();
    }
    // A late step does not shift the later ones, and missed ones are not made up for.
    const { period } = this.settings;
    const onTime = !Number.isNaN(elapsed) && t < this.nextStep + period - TIME_TOLERANCE;
    // Nor does a little lateness count as time, so that the daemon's steps come out as a simulation's do.
    this.step(reading, onTime ? period : elapsed);
    this.lastStep = t;
    this.nextStep = (onTime ? this.nextStep : t) + period;
    return this.castVotes();
  }

  protected castVotes(): boolean {
    let changed = false;
    for (let slot = 0; slot < this.actors.length; slot++) {
      const actor = this.actors[slot]!;
      const vote = actor.voteFor(actor.state);
      changed ||= vote !== this.votes[slot];
      this.votes[slot] = vote;
    }
    return changed;
  }

  explain(): ReturnType<Policy['explain']> {
    return { reason: 'governor', governor: this.settings.type };
  }

  forgetTrend(): void {
    this.lastStep = NaN;
  }

  forgetHistory(): void {
    this.forgetTrend();
  }

  /** It often takes over from a voter that goes off, so it starts from what is asked of its controls. */
  switchOn(): void {
    this.forgetHistory();
    this.startFrom(({ demand }) => demand);
    this.castVotes();
  }

  resume({ votes }: RememberedVoter): void {
    this.startFrom(({ name }) => votes.find(({ control }) => control === name)?.byReading);
  }

  private startFrom(levelOf: (control: ControlState) => number | null | undefined): void {
    for (const actor of this.actors) actor.state = actor.stateAt(levelOf(actor.control) ?? 0);
    if (this.actors.some(({ state }) => state > 0)) this.carryOnFromStates?.();
  }

  adopt(previous: readonly Policy[]): void {
    const shared = ({ name }: ControlState) => this.controls.some((control) => control.formerName === name);
    const twin = previous.find(
      (policy): policy is this => policy.constructor === this.constructor && policy.controls.some(shared),
    );
    if (!twin) return;
    for (const actor of this.actors) {
      const old = twin.actors.find(({ control }) => control.name === actor.control.formerName);
      if (old) actor.state = actor.stateAt(actor.control.levelLike(old.voteFor(old.state)));
    }
    this.inherit?.(twin);
    if (Number.isNaN(twin.lastStep)) return;
    this.lastStep = twin.lastStep;
    this.nextStep = twin.lastStep + this.shortestWait;
    this.castVotes();
  }
}
