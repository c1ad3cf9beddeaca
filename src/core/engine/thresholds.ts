import type { Configuration, Threshold } from '../config/types.js';
import { groupBy } from '../base/group-by.js';
import { NO_VOTE } from './ballot.js';
import type { ControlState } from './control.js';
import type { RememberedVoter } from './memory.js';
import type { Policy } from './policy.js';

interface Latch {
  threshold: Threshold;
  trigger: number;
  /** -Infinity for one that never resets. */
  clear: number;
  votes: Float64Array;
  halts: boolean;
  set: boolean;
  /** For one that halts: working devices have reached its trigger since it was set, and its halt has not lapsed. */
  proven: boolean;
  /** For one without a clear, after a crash: the first reading resets it at or below this. */
  firstClear: number;
}

/** The thresholds of one configuration. Each is a latch, and of those that are set only the highest votes. */
export class ThresholdLadder implements Policy {
  readonly controls: ControlState[];
  readonly votes: Float64Array;
  readonly protectiveVotes: Float64Array;
  readonly nextStep = Infinity;
  /** Its latches follow the sensor all along, so that it comes on inside a band with the right one set. */
  readonly restsWhileOff = false;
  // An empty band, so that the first reading is always worked through.
  nextRise = -Infinity;
  nextFall = Infinity;
  isInDoubt = false;

  /** By trigger, then by place in the file: the last one that is set votes. */
  private readonly latches: Latch[];
  private voting = -1;
  private formerlyVoting = -1;
  private previous = NaN;

  constructor(configuration: Configuration, controlByName: ReadonlyMap<string, ControlState>) {
    const names = new Set(configuration.thresholds.flatMap(({ votes }) => votes.map(({ control }) => control)));
    this.controls = [...names].flatMap((name) => controlByName.get(name) ?? []);
    const slots = new Map(this.controls.map(({ name }, slot) => [name, slot]));
    const abstentions = () => new Float64Array(slots.size).fill(NO_VOTE);
    this.votes = abstentions();
    this.protectiveVotes = abstentions();

    this.latches = configuration.thresholds.map((threshold) => {
      const votes = abstentions();
      for (const vote of threshold.votes) {
        const slot = slots.get(vote.control);
        if (slot === undefined) continue;
        const control = this.controls[slot]!;
        const level = control.effectiveLevel(vote.level);
        votes[slot] = Math.max(votes[slot]!, level);
        if (!control.halts(level)) this.protectiveVotes[slot] = Math.max(this.protectiveVotes[slot]!, level);
      }
      return {
        threshold,
        trigger: threshold.trigger,
        clear: threshold.clear ?? -Infinity,
        votes,
        halts: this.controls.some((control, slot) => control.halts(votes[slot]!)),
        set: threshold.isDefault,
        proven: threshold.isDefault,
        firstClear: -Infinity,
      };
    });
    this.latches.sort((a, b) => a.trigger - b.trigger);
  }

  /** The threshold that votes now. */
  get active(): Threshold | undefined {
    return this.latches[this.voting]?.threshold;
  }

  get activeTrigger(): number | undefined {
    return this.active?.isDefault ? undefined : this.active?.trigger;
  }

  get doubtedTrigger(): number | undefined {
    return this.latches.find(({ set, halts, proven }) => set && halts && !proven)?.trigger;
  }

  get provenHaltVotes(): Float64Array | undefined {
    return this.latches.findLast(({ set, halts, proven }) => set && halts && proven)?.votes;
  }

  staysPut(reading: number): boolean {
    if (!(reading < this.nextRise && reading > this.nextFall)) return false;
    this.previous = reading;
    return true;
  }

  update(_t: number, reading: number, borneOut: number): boolean {
    const { previous, latches } = this;
    this.previous = reading;
    if (reading < this.nextRise && reading > this.nextFall) return false;

    // With no previous reading both hold: it sets what it reaches, and resets what a reload left set below its clear.
    const rises = !(reading <= previous);
    const falls = !(reading >= previous);
    let voting = -1;
    this.isInDoubt = false;
    this.nextRise = Infinity;
    this.nextFall = -Infinity;
    for (let index = 0; index < latches.length; index++) {
      const latch = latches[index]!;
      if (rises && reading >= latch.trigger) latch.set = true;
      else if (falls && reading <= Math.max(latch.clear, latch.firstClear)) latch.set = false;
      latch.firstClear = -Infinity;
      latch.proven = latch.set && (latch.proven || borneOut >= latch.trigger);
      this.isInDoubt ||= latch.set && latch.halts && !latch.proven;

      if (latch.set) {
        voting = index;
        this.nextFall = Math.max(this.nextFall, latch.clear);
      } else {
        this.nextRise = Math.min(this.nextRise, latch.trigger);
      }
    }
    return this.elect(voting);
  }

  confirm(borneOut: number, inGrace: boolean): Float64Array | undefined {
    const isStale = borneOut < this.previous;
    const isBorneOut = ({ trigger, clear }: Latch) =>
      !isStale || borneOut >= trigger || (borneOut > clear && clear > -Infinity);
    for (const latch of this.latches) {
      latch.proven ||= latch.set && borneOut >= latch.trigger;
      // A halt that nothing bears out any more has to be reached again.
      if (latch.halts && !inGrace && !isBorneOut(latch)) latch.proven = false;
    }
    this.isInDoubt = this.doubtedTrigger !== undefined;
    return this.latches.findLast((latch) => latch.set && (latch.halts ? latch.proven : isBorneOut(latch)))?.votes;
  }

  /** For a sensor with nothing behind it: the default threshold votes, for good. */
  voteDefault(): void {
    this.elect(this.latches.findLastIndex(({ threshold }) => threshold.isDefault));
  }

  private elect(voting: number): boolean {
    if (voting === this.voting) return false;
    this.formerlyVoting = this.voting;
    this.voting = voting;
    if (voting < 0) this.votes.fill(NO_VOTE);
    else this.votes.set(this.latches[voting]!.votes);
    return true;
  }

  explain(): ReturnType<Policy['explain']> {
    if (this.voting < this.formerlyVoting)
      return { reason: 'clear', threshold: this.latches[this.formerlyVoting]!.clear };
    const { active } = this;
    return !active || active.isDefault ? { reason: 'default' } : { reason: 'trigger', threshold: active.trigger };
  }

  /** Sets what was set then. The first reading resets whatever it has fallen below since. */
  resume({ trigger = -Infinity, doubtedTrigger = Infinity, votes }: RememberedVoter, haltHasFired = false): void {
    const halted = votes.some(({ isHaltingLevel, level, byReading }) => isHaltingLevel && level === byReading);
    let lowerClear = -Infinity;
    for (const latch of this.latches.filter((each) => each.trigger <= trigger)) {
      // A halt that never clears would be asked for however cold the machine is by now. One that had fired is
      // bounded by the threshold below it.
      if (latch.halts && latch.clear === -Infinity && haltHasFired) latch.firstClear = lowerClear;
      if (!latch.halts || (halted && Math.max(latch.clear, latch.firstClear) > -Infinity)) {
        latch.set = true;
        latch.proven = latch.trigger < doubtedTrigger;
      }
      lowerClear = Math.max(lowerClear, latch.clear);
    }
  }

  presumeHot(haltHasFired: boolean): void {
    // No reading could ever rule out one that has no clear.
    for (const latch of this.latches)
      if (latch.clear > -Infinity && (haltHasFired || !latch.halts)) latch.set = latch.proven = true;
  }

  /** Cooling that stays a little too long does no harm, but a halt has to be reached again. */
  forgetHistory(): void {
    for (const latch of this.latches) if (latch.halts) latch.set = latch.proven = latch.threshold.isDefault;
    this.previous = NaN;
    this.nextRise = -Infinity;
    this.nextFall = Infinity;
  }

  /** A halt counts only if its trigger is reached while it may vote. */
  switchOn(): void {
    this.forgetHistory();
    this.elect(this.latches.findLastIndex(({ set }) => set));
    // Whatever it votes now, the reason is a trigger and not a clear.
    this.formerlyVoting = -1;
  }

  /** A threshold stays set if one that was set had its trigger and a control in common, or cast the same votes. */
  adopt(previous: readonly Policy[]): void {
    const ladders = previous.filter((policy) => policy instanceof ThresholdLadder);
    const existed = ladders.flatMap(({ latches }) => latches);
    const wereSet = existed.filter((old) => old.set && !old.threshold.isDefault);
    if (wereSet.length === 0) return;
    const byTrigger = groupBy(existed, ({ trigger }) => trigger);
    for (const latch of this.latches) {
      // A halt is only carried over from a halt whose trigger proves that the new one was reached too.
      const counts = (old: Latch) =>
        old.set && !old.threshold.isDefault && (!latch.halts || (old.halts && old.trigger >= latch.trigger));
      const twins = (byTrigger.get(latch.trigger) ?? []).filter((old) => shareControl(old.threshold, latch.threshold));
      const exact = twins.filter((old) => old.clear === latch.clear);
      latch.set ||=
        twins.length > 0
          ? (exact.length > 0 ? exact : twins).some(counts)
          : wereSet.some((old) => counts(old) && isSameDemand(old, latch));
      latch.proven ||= latch.set && wereSet.some((old) => old.proven && counts(old));
    }
  }
}

function shareControl(a: Threshold, b: Threshold): boolean {
  return a.votes.some(({ control }) => b.votes.some((vote) => vote.control === control));
}

/** An edited or renamed threshold: the same band, or the same votes with a band that it can leave. */
function isSameDemand(old: Latch, latch: Latch): boolean {
  if (old.trigger === latch.trigger && old.clear === latch.clear) return true;
  const demand = ({ threshold }: Latch) =>
    JSON.stringify(threshold.votes.map(({ control, level }) => [control, level]));
  return latch.clear > -Infinity && demand(old) === demand(latch);
}
