import type { Resource } from '../config/types.js';
import type { DerivedState, MemberState } from '../devices/kind.js';

/** In seconds: how exactly the moment is found at which an average crosses an edge. */
const SHORTEST_MOVE = 0.02;
/** An average jumps the last of the way to its input. */
const LAST_JUMP = 1e-3;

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
  optional: boolean;
  memory = NaN;
  memoryTime = NaN;
  memoryInput = NaN;
  reach = 0;
  speed = 0;
  private readonly min: number;
  private readonly max: number;

  /** A reading at or below `sentinel` is a failed one. */
  constructor(
    readonly resource: Resource,
    private readonly sentinel = -Infinity,
    readonly members: Sensor[] = [],
  ) {
    this.min = resource.min ?? -Number.MAX_VALUE;
    this.max = resource.max ?? Number.MAX_VALUE;
    this.optional = resource.optional ?? (members.length > 0 && members.every(({ optional }) => optional));
  }

  isValid(reading: number): boolean {
    return reading >= this.min && reading <= this.max && reading > this.sentinel;
  }

  /** It has a number, which cannot be true. */
  get isOutOfRange(): boolean {
    return Number.isNaN(this.value) && !Number.isNaN(this.raw);
  }

  accept(reading: number, t: number): void {
    this.raw = reading;
    if (this.isValid(reading)) {
      this.value = this.lastGood = reading;
      this.failingSince = NaN;
    } else {
      this.value = NaN;
      if (Number.isNaN(this.failingSince)) this.failingSince = t;
    }
  }

  timeToMove(distance: number): number {
    if (!(this.reach > 0 && this.reach + LAST_JUMP >= distance)) return Infinity;
    return Math.max(SHORTEST_MOVE, (distance - LAST_JUMP) / this.speed);
  }

  /** The soonest that it could enter or leave its range by itself. */
  get timeToRangeEdge(): number {
    return this.timeToMove(Math.min(Math.abs(this.raw - this.min), Math.abs(this.raw - this.max)));
  }

  /** The devices that it comes from. */
  get inputs(): Sensor[] {
    const found = new Set<Sensor>([this]);
    for (const sensor of found) for (const member of sensor.members) found.add(member);
    return [...found].filter(({ members }) => members.length === 0);
  }

  adopt(previous: Sensor): void {
    this.memory = previous.memory;
    this.memoryTime = previous.memoryTime;
    this.memoryInput = previous.memoryInput;
    this.lastGood = previous.lastGood;
    this.failingSince = previous.failingSince;
  }

  forget(): void {
    this.memory = this.memoryTime = this.memoryInput = this.lastGood = NaN;
  }
}
