import type { LevelEvent } from '../../engine/events.js';
import { tidy } from './observer.js';

/** A control flaps when its level turns round this many times within this many seconds. */
export const FLAPPING = { reversals: 4, seconds: 60 };

export interface Flapping {
  episodes: number;
  /** When the first began, and how long they lasted altogether. */
  firstAt: number;
  seconds: number;
}

export interface ControlSummary {
  transitions: number;
  /** Seconds in each level that it was in. The time before its first vote counts as level 0. */
  timeInLevel: Record<string, number>;
  highestLevel: number;
  flapping: Flapping | null;
  /** The levels at which it hands back all that it writes, if it has any. */
  autoLevels?: number[];
}

/** The level that a control takes at the first reading is where it starts, not a change. */
export function isTransition({ t, from, to }: LevelEvent): boolean {
  return from !== null || (t > 0 && to !== 0);
}

export class ControlStats {
  private level = 0;
  private since = 0;
  private transitions = 0;
  private readonly timeInLevel = new Map<number, number>();
  private direction = 0;
  private readonly reversals: number[] = [];
  private flapping: Flapping | null = null;
  private flappedUntil = -Infinity;

  constructor(private readonly autoLevels: number[] = []) {}

  change(event: LevelEvent): void {
    const { t, to } = event;
    if (isTransition(event)) {
      this.transitions++;
      this.leaveLevel(t);
      const direction = Math.sign(to - this.level);
      if (direction === -this.direction) this.reverse(t);
      this.direction = direction;
    }
    this.level = to;
  }

  finish(end: number): ControlSummary {
    this.leaveLevel(end);
    const { flapping, transitions, autoLevels } = this;
    return {
      transitions,
      timeInLevel: Object.fromEntries([...this.timeInLevel].map(([level, time]) => [level, tidy(time)])),
      highestLevel: Math.max(...this.timeInLevel.keys()),
      flapping: flapping && { ...flapping, seconds: tidy(flapping.seconds) },
      ...(autoLevels.length > 0 && { autoLevels }),
    };
  }

  private leaveLevel(t: number): void {
    this.timeInLevel.set(this.level, (this.timeInLevel.get(this.level) ?? 0) + t - this.since);
    this.since = t;
  }

  private reverse(t: number): void {
    const { reversals } = this;
    if (reversals.push(t) > FLAPPING.reversals) reversals.shift();
    const start = reversals[0]!;
    if (reversals.length < FLAPPING.reversals || t - start > FLAPPING.seconds) return;
    this.flapping ??= { episodes: 0, firstAt: start, seconds: 0 };
    if (start > this.flappedUntil) this.flapping.episodes++;
    this.flapping.seconds += t - Math.max(start, this.flappedUntil);
    this.flappedUntil = t;
  }
}
