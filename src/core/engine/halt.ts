import type { HaltResource } from '../config/types.js';
import { hasCome } from '../base/time.js';
import type { EngineEvent } from './events.js';

/** A power-off that stays armed, on its first deadline, while any level in force asks for it. */
export class Halt {
  /** How many levels in force ask for it. */
  requests = 0;
  /** When it fires: Infinity unless it is counting down. */
  deadline = Infinity;
  fired = false;
  /** The machine slept during the countdown, which therefore starts again or is cancelled. */
  private wasInterrupted = false;

  constructor(readonly resource: HaltResource) {}

  /** With `isOverdue`, it has fired in an earlier process and does not wait again. */
  settle(t: number, events: EngineEvent[], isOverdue = false): void {
    const { name } = this.resource;
    const counting = this.deadline !== Infinity;
    if (this.requests === 0) {
      if (counting || this.wasInterrupted) events.push({ t, event: 'halt-cancelled', resource: name });
      this.deadline = Infinity;
      this.fired = false;
    } else if (!counting && !this.fired) {
      const delay = isOverdue ? 0 : this.resource.delay;
      this.deadline = t + delay;
      events.push({ t, event: 'halt-armed', resource: name, delay });
      this.fireIfDue(t, events);
    }
    this.wasInterrupted = false;
  }

  interrupt(): void {
    this.wasInterrupted ||= this.deadline !== Infinity;
    this.deadline = Infinity;
  }

  fireIfDue(t: number, events: EngineEvent[]): void {
    if (!hasCome(this.deadline, t)) return;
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
