import type { HaltResource } from '../config/types.js';
import { type EngineEvent, TIME_TOLERANCE } from './events.js';

/** A power-off that stays armed, on its first deadline, while any level in force asks for it. */
export class Halt {
  /** How many levels in force ask for it. */
  requests = 0;
  /** When it fires: Infinity unless it is counting down. */
  deadline = Infinity;
  fired = false;

  constructor(readonly resource: HaltResource) {}

  settle(t: number, events: EngineEvent[]): void {
    const { name, delay } = this.resource;
    const counting = this.deadline !== Infinity;
    if (this.requests === 0) {
      if (counting) events.push({ t, event: 'halt-cancelled', resource: name });
      this.deadline = Infinity;
      this.fired = false;
    } else if (!counting && !this.fired) {
      this.deadline = t + delay;
      events.push({ t, event: 'halt-armed', resource: name, delay });
      this.fireIfDue(t, events);
    }
  }

  fireIfDue(t: number, events: EngineEvent[]): void {
    if (t < this.deadline - TIME_TOLERANCE) return;
    events.push({ t: Math.min(t, this.deadline), event: 'halt', resource: this.resource.name });
    this.deadline = Infinity;
    this.fired = true;
  }
}

/** On a reload, an armed halt keeps its deadline if it is still asked for, even under another name. */
export function handOverHalts(old: readonly Halt[], halts: readonly Halt[], t: number, events: EngineEvent[]): void {
  const named = (among: readonly Halt[], { resource }: Halt) =>
    among.find((halt) => halt.resource.name === resource.name);
  for (const armed of old.filter(({ requests }) => requests > 0)) {
    const successor = named(halts, armed) ?? halts.find((halt) => halt.requests > 0 && !named(old, halt));
    if (successor && successor.requests > 0) {
      successor.deadline = armed.deadline;
      successor.fired = armed.fired;
      successor.fireIfDue(t, events);
    } else if (!armed.fired) {
      events.push({ t, event: 'halt-cancelled', resource: armed.resource.name });
    }
  }
}
