import type { Resource } from '../config/types.js';
import { ASLEEP } from '../devices/gpu-sleep.js';
import type { DerivedState, MemberState } from '../devices/kind.js';

/** In seconds: how exactly the moment is found at which an average crosses an edge. */
const SHORTEST_MOVE = 0.02;
/** An average jumps the last of the way to its input. */
const LAST_JUMP = 1e-3;

/** Given for an input whose first read is still under way. That is no reading, and not yet a loss. */
export const AWAITED = Infinity;

/** A resource that can be read. */
export class Sensor implements DerivedState, MemberState {
  /** NaN while it fails. */
  value = NaN;
  /** Its reading before `min`, `max` and the sentinel were applied. */
  raw = NaN;
  lastGood = NaN;
  failingSince = NaN;
  /** Its loss has been reported. */
  lost = false;
  /** The first read of an input behind it is still under way. */
  isAwaited = false;
  /** All that is behind it is a GPU that sleeps, so its reading stands for "cold". */
  isAsleep = false;
  /** That changed in this step, so the jump in its reading is no trend. */
  hasSleepChanged = false;
  /** What it reads while it is asleep. */
  cold = 0;
  /** A sleeping GPU may be what holds its reading down, so none is too low. */
  isExcusedFromMin = false;
  borneOut = NaN;
  /** Since when its reading has been higher than `borneOut`, because a failed member's last one still counts. */
  staleSince = NaN;
  /** Until when it rests on too few readings, after a time without any. */
  unsettledUntil = -Infinity;
  /** Until when it rests on what may be a single one. */
  unprovenUntil = -Infinity;
  /** That holds now, of it or of something that it is made of. */
  awaitsSecondLook = false;
  readonly optional: boolean;
  readonly isOptional: boolean[];
  carried = NaN;
  carriedAt = NaN;
  heldInput = NaN;
  /** The name of the sensor that it carried on from at a reload. */
  formerName: string | undefined;
  reach = 0;
  speed = 0;
  private hadExcusedMember = false;
  /** An input whose last reading was a good one, and had nothing to do with sleep. */
  isSteady = false;
  private knownInputs: Sensor[] | undefined;
  private readonly min: number;
  private readonly max: number;

  /** A reading at or below `sentinel` is a failed one. */
  constructor(
    readonly resource: Resource,
    private readonly sentinel = -Infinity,
    readonly members: Sensor[] = [],
    markedOptional: (boolean | undefined)[] = [],
  ) {
    this.min = resource.min ?? -Number.MAX_VALUE;
    this.max = resource.max ?? Number.MAX_VALUE;
    this.isOptional = members.map(({ optional }, index) => markedOptional[index] ?? optional);
    this.optional = resource.optional ?? (members.length > 0 && this.isOptional.every(Boolean));
  }

  isValid(reading: number): boolean {
    if (reading === ASLEEP) return true;
    return reading >= this.min && reading <= this.max && reading > this.sentinel;
  }

  /** It has a number, which cannot be true. */
  get isOutOfRange(): boolean {
    return Number.isNaN(this.value) && !Number.isNaN(this.raw);
  }

  /** For an input. */
  take(reading: number, t: number): void {
    this.isAwaited = reading === AWAITED;
    if (this.isAwaited) reading = NaN;
    this.noteSleep(reading === ASLEEP);
    this.isExcusedFromMin = this.isAsleep;
    this.accept(this.isAsleep ? Math.min(this.cold, this.max) : reading, t);
    this.isSteady = !this.isAsleep && !this.hasSleepChanged && !Number.isNaN(this.value);
  }

  /** The short way of `take`, for a good reading after a good one. False where it does not apply, and nothing was done. */
  takeUsual(reading: number): boolean {
    if (!this.isSteady || !(reading >= this.min && reading <= this.max && reading > this.sentinel)) return false;
    this.raw = this.value = this.borneOut = this.lastGood = reading;
    return true;
  }

  /** For a derived one, before its reading is worked out. */
  followMembers(): void {
    const { members } = this;
    let allSleep = true;
    let anyExcused = false;
    this.isAwaited = false;
    for (let index = 0; index < members.length; index++) {
      this.isAwaited ||= members[index]!.isAwaited;
      allSleep &&= members[index]!.isAsleep;
      anyExcused ||= members[index]!.isExcusedFromMin;
    }
    this.noteSleep(allSleep);
    // An average starts to climb back into its range only a step later, and takes a while.
    const isClimbing = this.isExcusedFromMin && this.raw < this.min && (this.hadExcusedMember || this.reach > 0);
    this.isExcusedFromMin = anyExcused || isClimbing;
    this.hadExcusedMember = anyExcused;
    // What an average made of "cold" was never measured, and would hide a GPU that wakes up hot.
    if (this.hasSleepChanged && !allSleep) this.forget();
  }

  private noteSleep(isAsleep: boolean): void {
    this.hasSleepChanged = isAsleep !== this.isAsleep;
    this.isAsleep = isAsleep;
  }

  accept(reading: number, t: number): void {
    this.raw = reading;
    if (this.isValid(reading) || (this.isExcusedFromMin && reading < this.min)) {
      this.value = this.borneOut = this.lastGood = reading;
      this.failingSince = NaN;
    } else {
      this.value = this.borneOut = NaN;
      if (Number.isNaN(this.failingSince)) this.failingSince = t;
    }
  }

  timeToMove(distance: number): number {
    if (!(this.speed > 0 && this.reach + LAST_JUMP >= distance)) return Infinity;
    return Math.max(SHORTEST_MOVE, (distance - LAST_JUMP) / this.speed);
  }

  /** The soonest that it could enter or leave its range by itself. */
  get timeToRangeEdge(): number {
    return this.timeToMove(Math.min(Math.abs(this.raw - this.min), Math.abs(this.raw - this.max)));
  }

  /** The devices that it comes from. */
  get inputs(): Sensor[] {
    return (this.knownInputs ??=
      this.members.length === 0 ? [this] : [...new Set(this.members.flatMap(({ inputs }) => inputs))]);
  }

  /** Those of its devices that it cannot do without. */
  get requiredInputs(): Sensor[] {
    const found = new Set<Sensor>([this]);
    for (const { members, isOptional } of found)
      members.forEach((member, index) => isOptional[index] || found.add(member));
    return [...found].filter(({ members }) => members.length === 0);
  }

  adopt(previous: Sensor): void {
    this.isSteady = false;
    this.formerName = previous.resource.name;
    this.isAsleep = previous.isAsleep;
    this.carried = previous.carried;
    this.carriedAt = previous.carriedAt;
    this.heldInput = previous.heldInput;
    // A new `min` or `max` may be there to shut that very reading out.
    this.lastGood = this.isValid(previous.lastGood) || previous.isExcusedFromMin ? previous.lastGood : NaN;
    this.staleSince = previous.staleSince;
    this.unsettledUntil = previous.unsettledUntil;
    this.unprovenUntil = previous.unprovenUntil;
    this.failingSince = previous.failingSince;
  }

  /** The last good reading stays, since a union's member may fail on waking. It can cool, but never halt. */
  forget(): void {
    this.carried = this.carriedAt = this.heldInput = this.staleSince = NaN;
  }
}
