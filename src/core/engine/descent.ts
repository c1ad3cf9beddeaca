import { hasCome } from '../base/time.js';
import type { Cause } from './events.js';

/** A level that a control may rest at on its way down. */
interface Stair {
  level: number;
  /** When the vote last fell below it, and why. They count only while the vote is below it. */
  leftAt: number;
  cause: Cause | undefined;
}

/**
 * Lets a control's level lag behind a falling vote, for its `hold` and `fall`. Each level has its own clock, so a vote
 * that wobbles between lower levels does not keep a higher one in force.
 */
export class Descent {
  /** When the level next falls unless the vote rises, or Infinity. */
  deadline = Infinity;
  /** If the last `follow` lowered the level: why the vote had left the one that it gave up last. */
  cause: Cause | undefined;
  private readonly stairs: Stair[];
  /** Places among the stairs, or -1 where there is nothing to come down from. */
  private inForce = -1;
  private voted = -1;
  private fellAt = -Infinity;

  /** `levels` are those that do not halt, lowest first. `hold` and `fall` are in seconds. */
  constructor(
    levels: number[],
    private readonly hold: number,
    private readonly fall: number,
  ) {
    this.stairs = levels.map((level) => ({ level, leftAt: -Infinity, cause: undefined }));
  }

  /** Takes the highest vote at `t`, and gives the level to be in force. A level that halts is entered and left at once. */
  follow(t: number, vote: number, cause: Cause | undefined): number {
    const voted = this.placeOf(vote);
    this.cause = undefined;
    for (let place = voted + 1; place <= this.voted; place++) Object.assign(this.stairs[place]!, { leftAt: t, cause });
    this.voted = voted;
    if (voted < 0 || voted > this.inForce) this.inForce = voted;

    // Each fall is timed from when the last was due, so a late step does not shift the later ones.
    for (this.deadline = this.nextFall(); hasCome(this.deadline, t); this.deadline = this.nextFall()) {
      this.fellAt = this.deadline;
      this.cause = this.stairs[this.inForce--]!.cause;
    }
    return this.stairs[this.inForce]?.level ?? vote;
  }

  /** Goes on as if `level` had been voted until the next step. */
  startFrom(level: number): void {
    this.inForce = this.voted = this.placeOf(level);
  }

  /** On a reload, after `startFrom`: the time that has been served still counts. */
  keepClocks(previous: Descent, levelLike: (former: number) => number): void {
    this.fellAt = previous.fellAt;
    const waiting = previous.stairs.slice(previous.voted + 1, previous.inForce + 1);
    if (waiting.length === 0) return;
    const vote = levelLike(previous.stairs[previous.voted]!.level);
    while (this.voted > 0 && this.stairs[this.voted]!.level > vote) {
      const stair = this.stairs[this.voted--]!;
      const { leftAt, cause } = waiting.find(({ level }) => levelLike(level) >= stair.level) ?? waiting.at(-1)!;
      Object.assign(stair, { leftAt, cause });
    }
  }

  private placeOf(level: number): number {
    return this.stairs.findIndex((stair) => stair.level === level);
  }

  private nextFall(): number {
    if (this.inForce <= this.voted) return Infinity;
    return Math.max(this.stairs[this.inForce]!.leftAt + this.hold, this.fellAt + this.fall);
  }
}
