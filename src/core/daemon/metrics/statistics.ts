import type { Engine } from '../../engine/engine.js';
import type { EngineEvent } from '../../engine/events.js';

/** Counts that last from the start, through reloads. They are kept by name. */
export class Statistics {
  readonly secondsInLevel = new Map<string, Map<number, number>>();
  readonly transitions = new Map<string, number>();
  readonly losses = new Map<string, number>();
  readonly stalls = new Map<string, number>();
  readonly reloads = { ok: 0, failed: 0 };
  steps = 0;
  /** How late the loop last woke, and the latest it ever did, in seconds. */
  delay = 0;
  longestDelay = 0;
  private accountedTo = 0;

  /** Adds the time up to `t` to the levels in force. */
  account({ controls }: Engine, t: number): void {
    for (const { name, level } of controls) {
      if (level === null) continue;
      let seconds = this.secondsInLevel.get(name);
      if (!seconds) this.secondsInLevel.set(name, (seconds = new Map<number, number>()));
      add(seconds, level, t - this.accountedTo);
    }
    this.accountedTo = t;
  }

  count(events: readonly EngineEvent[]): void {
    for (const event of events) {
      if (event.event === 'level' && event.from !== null) add(this.transitions, event.control, 1);
      if (event.event === 'sensor-lost') add(this.losses, event.sensor, 1);
      if (event.event === 'fan-stalled') add(this.stalls, event.resource, 1);
    }
  }

  noteDelay(seconds: number): void {
    this.steps++;
    this.delay = Math.max(0, seconds);
    this.longestDelay = Math.max(this.longestDelay, seconds);
  }
}

function add<K>(totals: Map<K, number>, key: K, amount: number): void {
  totals.set(key, (totals.get(key) ?? 0) + amount);
}
