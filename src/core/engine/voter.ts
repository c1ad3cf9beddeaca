import { describeCondition } from '../config/conditions.js';
import type { Watcher } from '../config/types.js';
import { hasCome } from '../base/time.js';
import { type BallotCaster, NO_VOTE } from './ballot.js';
import { ControlState } from './control.js';
import { WITHOUT_GRACE } from './doubt.js';
import type { Cause } from './events.js';
import { Hold } from './hold.js';
import type { HeldLevel, RememberedVote, RememberedVoter } from './memory.js';
import type { Policy } from './policy.js';
import { Sensor } from './sensor.js';
import type { Switch } from './switch.js';

/** Casts a policy's votes while its sensor can be read, and follows `on-loss` while it cannot. */
export class Voter implements BallotCaster {
  readonly votes: Float64Array;
  readonly confirmedVotes: Float64Array;
  readonly formerVotes: Float64Array;
  /** While its `when` does not hold, it casts no votes. */
  isOn = true;
  /** Until its `when` has had the time to answer, it cools but asks for no new halt. */
  private isUndecided = false;
  private failingSince = NaN;
  private graceOver = false;
  private mustCast = true;
  private changed = false;
  /** Its last step changed nothing, and only its reading could make the next one differ. */
  private isQuiet = false;
  hold: Hold | undefined;
  /** While its reading rests on a device that has failed: when that stops confirming a halt. */
  private staleGraceEnds = Infinity;
  private wasStale = false;
  /** What it has taken over from a crashed run or an earlier config. Until its first reading, that is all it knows. */
  private inherited: RememberedVoter | undefined;

  /** Without a `sensor` there is nothing behind the name: a mistake in the config, not a loss. */
  constructor(
    readonly watcher: Watcher,
    readonly sensor: Sensor | undefined,
    readonly policy: Policy,
    private readonly when?: Switch,
  ) {
    this.votes = new Float64Array(policy.controls.length).fill(NO_VOTE);
    this.confirmedVotes = this.votes.slice();
    this.formerVotes = this.votes.slice();
    policy.controls.forEach((control, slot) => control.ballots.push({ voter: this, slot }));
  }

  /** When its grace ends, or Infinity. */
  get graceEnds(): number {
    return this.graceOver || Number.isNaN(this.failingSince) ? Infinity : this.failingSince + this.watcher.grace;
  }

  /** Its sensor could reach a threshold though no device's reading changes. */
  get isNearEdge(): boolean {
    return this.sensor !== undefined && this.sensor.reach > 0 && this.sensor.reach >= this.distanceToEdge;
  }

  private get distanceToEdge(): number {
    const { value } = this.sensor!;
    return Math.min(this.policy.nextRise - value, value - this.policy.nextFall);
  }

  /** When it next needs a step though no device's reading changes, or Infinity. `t` is that of the last step. */
  deadline(t: number): number {
    const { sensor, policy } = this;
    if (!sensor || !Number.isNaN(this.failingSince)) return this.graceEnds;
    if (this.isResting) return Infinity;
    return Math.min(policy.nextStep, this.staleGraceEnds, t + sensor.timeToMove(this.distanceToEdge));
  }

  private get isResting(): boolean {
    return !this.isOn && this.policy.restsWhileOff;
  }

  /** Returns whether any vote changed. */
  step(t: number): boolean {
    // Most steps end here, and this much is small enough to be inlined.
    if (this.isQuiet && this.sensor!.isSteady && this.policy.staysPut!(this.sensor!.value)) return false;
    this.isQuiet = false;
    return this.stepInFull(t);
  }

  private stepInFull(t: number): boolean {
    if (this.changed) this.formerVotes.set(this.votes);
    this.changed = false;
    if ((this.when?.isOn ?? true) !== this.isOn) this.toggle();
    if (this.when && this.when.isUndecided !== this.isUndecided) {
      this.isUndecided = !this.isUndecided;
      this.mustCast = true;
    }

    if (this.sensor) {
      const reading = this.sensor.value;
      if (Number.isNaN(reading)) return this.stepWithoutReading(t);
      if (this.sensor.hasSleepChanged) this.policy.forgetTrend?.();
      if (this.graceOver) {
        this.policy.forgetTrend?.();
        this.graceOver = false;
        this.mustCast = true;
      }
      this.failingSince = NaN;
      this.inherited = undefined;
      if (!this.isResting && this.policy.update(t, reading, this.sensor.borneOut)) this.mustCast = true;
      if (this.hold?.isOver()) {
        this.hold = undefined;
        this.mustCast = true;
      }
      if (this.wasStale || this.policy.isInDoubt || !Number.isNaN(this.sensor.staleSince))
        return this.stepOnStaleReading(t, this.sensor);
      this.isQuiet = !this.mustCast && !this.changed && !this.when && !this.hold && this.policy.staysPut !== undefined;
    }
    if (this.mustCast) this.castAll(this.policy.votes);
    return this.changed;
  }

  private toggle(): void {
    this.isOn = !this.isOn;
    if (this.hold) this.hold.confirmed = undefined;
    if (this.isOn && this.sensor) this.policy.switchOn();
    this.castAll(undefined);
    // A sensor that was lost meanwhile has used up its grace, so `on-loss` applies in this step.
    this.graceOver = false;
    this.changed = this.mustCast = true;
  }

  cause(): Cause {
    if (!this.isOn) return this.when!.cause();
    const { sensor } = this.watcher;
    const value = this.sensor?.value ?? NaN;
    if (this.sensor && Number.isNaN(value)) return { sensor, reading: null, reason: 'sensor-lost' };
    return {
      sensor,
      reading: Number.isNaN(value) ? null : value,
      ...this.policy.explain(),
      ...(this.sensor?.isAsleep && { asleep: true }),
    };
  }

  /** Before the first step: if its sensor fails then, it has done so since `t`. */
  presumeFailingSince(t: number): void {
    this.isQuiet = false;
    if (this.sensor) this.failingSince = t;
  }

  /** After a sleep its votes stand, but halt nothing until a new reading confirms them. */
  forgetHistory(): void {
    if (!this.sensor) return;
    this.policy.forgetHistory();
    this.votes.forEach((vote, slot) => this.cast(slot, vote, NO_VOTE));
    this.mustCast = true;
  }

  remember(): RememberedVoter {
    const { watcher, policy, inherited } = this;
    const votes = policy.controls.flatMap((control, slot): RememberedVote[] => {
      const level = this.votes[slot]!;
      if (level === NO_VOTE) return [];
      const own = policy.votes[slot] === NO_VOTE ? undefined : policy.votes[slot];
      const byReading = inherited ? inherited.votes.find((vote) => vote.control === control.name)?.byReading : own;
      return [{ control: control.name, level, byReading, isHaltingLevel: control.halts(level) }];
    });
    return {
      sensor: watcher.sensor,
      type: watcher.type,
      when: describeCondition(watcher.when),
      trigger: inherited?.trigger ?? policy.activeTrigger,
      doubtedTrigger: inherited ? inherited.doubtedTrigger : policy.doubtedTrigger,
      votes,
      gaps: this.hold?.gaps.length ? this.hold.gaps : undefined,
    };
  }

  /**
   * After a crash. Until its first good reading it votes as it did, and protects at once: nobody has watched since.
   * Only a halt that had already fired goes on without a reading.
   */
  resume(former: RememberedVoter | undefined, haltHasFired: boolean, awaited: Sensor[], gaps: string[]): void {
    if (!this.sensor && gaps.length === 0) return;
    this.inherited = former;
    this.holdUntilRead(awaited, gaps, ({ name }) => former?.votes.find(({ control }) => control === name));
    if (!this.sensor) return;
    if (former) this.policy.resume(former, haltHasFired);
    this.policy.controls.forEach((control, slot) => {
      const vote = former?.votes.find((each) => each.control === control.name);
      const level = vote ? this.nearestVote(slot, vote.level, vote.isHaltingLevel) : NO_VOTE;
      const wasHalting = vote?.isHaltingLevel && level === vote.byReading;
      const proven = former?.doubtedTrigger === undefined ? level : (this.policy.provenHaltVotes?.[slot] ?? NO_VOTE);
      this.cast(slot, level, haltHasFired && wasHalting ? proven : NO_VOTE);
      if (this.watcher.onLoss === 'protect') this.cast(slot, this.protectiveVote(slot), this.confirmedVotes[slot]!);
    });
    if (haltHasFired) this.hold!.confirmed = this.confirmedVotes.slice();
  }

  /**
   * On a reload, from the voters of the same sensor, its likeliest twin first. Their votes stand until the sensor is
   * next read, so that one which is failing keeps them.
   */
  adopt(previous: readonly Voter[]): void {
    const [twin] = previous;
    if (!twin || !this.sensor) return;
    this.policy.adopt(previous.map(({ policy }) => policy));
    this.failingSince = twin.failingSince;
    this.isOn = twin.isOn;
    const record = twin.remember();
    const nameNow = (name: string) => this.policy.controls.find(({ formerName }) => formerName === name)?.name ?? name;
    this.inherited = { ...record, votes: record.votes.map((vote) => ({ ...vote, control: nameNow(vote.control) })) };
    for (const old of previous.toReversed()) {
      this.policy.controls.forEach((control, slot) => {
        const oldSlot = old.policy.controls.findIndex(({ name }) => name === control.formerName);
        const vote = old.votes[oldSlot] ?? NO_VOTE;
        if (vote === NO_VOTE) return;
        const level = this.nearestVote(slot, control.levelLike(vote), old.policy.controls[oldSlot]!.halts(vote));
        const isConfirmed = old === twin && level === control.levelLike(vote) && vote === old.confirmedVotes[oldSlot];
        this.cast(slot, Math.max(level, this.votes[slot]!), isConfirmed ? level : NO_VOTE);
      });
    }
    this.formerVotes.set(this.votes);
  }

  /** Keeps each control at its former level until `awaited` have been read. See `Hold` for `gaps`. */
  holdUntilRead(
    awaited: Sensor[],
    gaps: string[],
    formerLevel: (control: ControlState) => HeldLevel | undefined,
  ): void {
    const levels = Float64Array.from(this.policy.controls, (control, slot) => {
      const former = formerLevel(control);
      return former ? this.nearestVote(slot, former.level, former.isHaltingLevel) : NO_VOTE;
    });
    this.hold = new Hold(levels, awaited, gaps);
    levels.forEach((level, slot) => this.cast(slot, Math.max(this.votes[slot]!, level), this.confirmedVotes[slot]!));
  }

  /** The same number may be undefined in another config, or a halt that no reading has asked for. */
  private nearestVote(slot: number, level: number, halted: boolean): number {
    const control = this.policy.controls[slot]!;
    const isUsable = control.effectiveLevel(level) === level && (halted || !control.halts(level));
    return isUsable ? level : this.policy.protectiveVotes[slot]!;
  }

  /** Never less than is in force. */
  private protectiveVote(slot: number): number {
    return Math.max(this.votes[slot]!, this.policy.protectiveVotes[slot]!);
  }

  private stepWithoutReading(t: number): boolean {
    if (Number.isNaN(this.failingSince)) this.failingSince = t;
    if (!hasCome(this.graceEnds, t)) return this.changed;
    this.graceOver = true;
    const { onLoss } = this.watcher;
    if (onLoss === 'hold') return this.changed;
    for (let slot = 0; slot < this.votes.length; slot++) {
      this.cast(slot, onLoss === 'protect' ? this.protectiveVote(slot) : NO_VOTE, NO_VOTE);
    }
    return this.changed;
  }

  /** A failed member of a union keeps the cooling up for good, but a halt only as long as a lost sensor would. */
  private stepOnStaleReading(t: number, { staleSince, borneOut, awaitsSecondLook }: Sensor): boolean {
    const { policy, watcher } = this;
    this.wasStale = !Number.isNaN(staleSince);
    const graceEnds = watcher.onLoss === 'hold' && staleSince !== WITHOUT_GRACE ? Infinity : staleSince + watcher.grace;
    const inGrace = this.wasStale && !hasCome(graceEnds, t);
    this.staleGraceEnds = inGrace ? graceEnds : Infinity;
    this.castAll(policy.confirm ? policy.confirm(borneOut, inGrace || awaitsSecondLook) : policy.votes);
    return this.changed;
  }

  private castAll(confirmed: Float64Array | undefined): void {
    const { votes } = this.policy;
    this.mustCast = false;
    for (let slot = 0; slot < votes.length; slot++) {
      const level = Math.max(votes[slot]!, this.hold?.levels[slot] ?? NO_VOTE);
      this.cast(slot, level, Math.max(confirmed?.[slot] ?? NO_VOTE, this.hold?.confirmed?.[slot] ?? NO_VOTE));
    }
  }

  private cast(slot: number, vote: number, confirmed: number): void {
    this.isQuiet = false;
    if (!this.isOn) vote = confirmed = NO_VOTE;
    if (this.isUndecided) confirmed = Math.min(confirmed, this.confirmedVotes[slot]!);
    if (vote === this.votes[slot] && confirmed === this.confirmedVotes[slot]) return;
    this.votes[slot] = vote;
    this.confirmedVotes[slot] = confirmed;
    this.changed = this.policy.controls[slot]!.unsettled = true;
  }
}

/** The voters that name a control, each with the place of its vote for it. */
export function votersOf(control: ControlState): { voter: Voter; slot: number }[] {
  return control.ballots as { voter: Voter; slot: number }[];
}
