import type { EngineEvent } from '../../engine/events.js';
import { tidy } from './observer.js';

/** The first moment at which two configs do different things, with what each does. */
export type Difference =
  | { t: number; control: string; levels: [number, number] }
  | { t: number; resource: string; values: [string, string] }
  | { t: number; halt: [HaltState, HaltState] };

type HaltState = 'none' | 'armed' | 'halted';

const HALT_STATES = { 'halt-armed': 'armed', 'halt-cancelled': 'none', halt: 'halted' } as const;

class Side {
  readonly levels = new Map<string, number>();
  readonly values = new Map<string, string>();
  halt: HaltState = 'none';
  pending: EngineEvent[] = [];
  private next = 0;

  get nextTime(): number {
    return this.pending[this.next]?.t ?? Infinity;
  }

  advanceTo(t: number): void {
    for (; this.nextTime <= t; this.next++) {
      const event = this.pending[this.next]!;
      if (event.event === 'level') this.levels.set(event.control, event.to);
      else if (event.event === 'write') this.values.set(event.resource, event.value);
      else if (event.event in HALT_STATES) this.halt = HALT_STATES[event.event as keyof typeof HALT_STATES];
    }
  }

  clear(): void {
    this.pending = [];
    this.next = 0;
  }
}

/** Follows the events of two runs until they part. Controls and resources are paired by name. */
export class Divergence {
  first: Difference | null = null;
  private readonly sides = [new Side(), new Side()] as const;
  private hasNews = false;

  add(side: number, events: readonly EngineEvent[]): void {
    if (this.first) return;
    for (const event of events) this.sides[side]!.pending.push(event);
    this.hasNews = true;
  }

  /** Call when both runs have reached the same time. */
  compare(): void {
    if (!this.hasNews) return;
    const [a, b] = this.sides;
    for (let t = Math.min(a.nextTime, b.nextTime); t < Infinity && !this.first; t = Math.min(a.nextTime, b.nextTime)) {
      a.advanceTo(t);
      b.advanceTo(t);
      this.first = differenceOf(tidy(t), a, b);
    }
    a.clear();
    b.clear();
    this.hasNews = false;
  }
}

function differenceOf(t: number, a: Side, b: Side): Difference | null {
  for (const control of new Set([...a.levels.keys(), ...b.levels.keys()])) {
    const levels: [number, number] = [a.levels.get(control) ?? 0, b.levels.get(control) ?? 0];
    if (levels[0] !== levels[1]) return { t, control, levels };
  }
  for (const [resource, value] of a.values) {
    const other = b.values.get(resource) ?? value;
    if (other !== value) return { t, resource, values: [value, other] };
  }
  return a.halt === b.halt ? null : { t, halt: [a.halt, b.halt] };
}
