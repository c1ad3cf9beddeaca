import type { Watcher } from '../config/types.js';
import { type BallotCaster, NO_VOTE } from './ballot.js';
import { ControlState } from './control.js';
import { type Cause, TIME_TOLERANCE } from './events.js';
import type { Policy } from './policy.js';
import type { Sensor } from './sensors.js';

/** Casts a policy's votes while its sensor can be read, and follows `on-loss` while it cannot. */
export class Voter implements BallotCaster {
  readonly votes: Float64Array;
  readonly formerVotes: Float64Array;
  private failingSince = NaN;
  private graceOver = false;
  private mustCast = true;
  private changed = false;

  /** Without a `sensor` there is nothing behind the name: a mistake in the config, not a loss. */
  constructor(
    readonly watcher: Watcher,
    readonly sensor: Sensor | undefined,
    readonly policy: Policy,
  ) {
    this.votes = new Float64Array(policy.controls.length).fill(NO_VOTE);
    this.formerVotes = this.votes.slice();
    policy.controls.forEach((control, slot) => control.ballots.push({ voter: this, slot }));
  }

  /** When it next needs a step though no reading changes, or Infinity. */
  get deadline(): number {
    if (!this.sensor || this.graceOver) return Infinity;
    return Number.isNaN(this.failingSince) ? this.policy.nextStep : this.failingSince + this.watcher.grace;
  }

  /** Returns whether any vote changed. */
  step(t: number): boolean {
    if (this.changed) this.formerVotes.set(this.votes);
    this.changed = false;

    if (this.sensor) {
      const reading = this.sensor.value;
      if (Number.isNaN(reading)) return this.stepWithoutReading(t);
      if (this.graceOver) {
        this.policy.forgetHistory?.();
        this.graceOver = false;
        this.mustCast = true;
      }
      this.failingSince = NaN;
      if (this.policy.update(t, reading)) this.mustCast = true;
    }
    if (this.mustCast) this.cast(this.policy.votes);
    this.mustCast = false;
    return this.changed;
  }

  /** Votes as it would after a loss, until its first good reading. */
  presumeHot(): void {
    if (this.sensor && this.watcher.onLoss === 'protect') this.cast(this.policy.protectiveVotes);
  }

  private stepWithoutReading(t: number): boolean {
    if (Number.isNaN(this.failingSince)) this.failingSince = t;
    if (this.graceOver || t < this.failingSince + this.watcher.grace - TIME_TOLERANCE) return false;
    this.graceOver = true;
    if (this.watcher.onLoss === 'protect') this.cast(this.policy.protectiveVotes);
    else if (this.watcher.onLoss === 'release') this.cast([]);
    return this.changed;
  }

  /** It abstains where `votes` has none. */
  private cast(votes: ArrayLike<number>): void {
    for (let slot = 0; slot < this.votes.length; slot++) {
      const vote = votes[slot] ?? NO_VOTE;
      if (vote === this.votes[slot]) continue;
      this.votes[slot] = vote;
      this.changed = this.policy.controls[slot]!.unsettled = true;
    }
  }

  cause(): Cause {
    const { sensor } = this.watcher;
    const value = this.sensor?.value ?? NaN;
    if (this.sensor && Number.isNaN(value)) return { sensor, reading: null, reason: 'sensor-lost' };
    return { sensor, reading: Number.isNaN(value) ? null : value, ...this.policy.explain() };
  }

  /** On a reload. The old votes stand until the sensor is next read, so that one which is failing keeps them. */
  adopt(previous: readonly Voter[]): void {
    const [twin] = previous;
    if (!twin || !this.sensor) return;
    this.policy.adopt(previous.map(({ policy }) => policy));
    this.failingSince = twin.failingSince;
    this.policy.controls.forEach((control, slot) => {
      const vote = twin.votes[twin.policy.controls.findIndex(({ name }) => name === control.name)] ?? NO_VOTE;
      if (vote === NO_VOTE) return;
      const level = control.effectiveLevel(vote);
      // The same number may be a halt in the new config, which no reading has asked for.
      const halted = twin.policy.controls.some((old) => old.name === control.name && old.halts(vote));
      const usable = level === vote && (halted || !control.halts(level));
      this.votes[slot] = this.formerVotes[slot] = usable ? level : this.policy.protectiveVotes[slot]!;
      control.unsettled = true;
    });
  }
}

/** The voters that name a control, each with the place of its vote for it. */
export function votersOf(control: ControlState): { voter: Voter; slot: number }[] {
  return control.ballots as { voter: Voter; slot: number }[];
}
