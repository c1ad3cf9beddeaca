import type { EngineEvent } from '../../engine/events.js';

/** Follows one engine, wherever its readings come from. */
export interface Observer {
  /** After each step. `isSample` is false for a step that a deadline caused between two readings. */
  observe(t: number, events: readonly EngineEvent[], isSample: boolean): void;
}

/** Sums of times, without the noise of floating point. */
export function tidy(value: number): number {
  return Number(value.toFixed(6));
}
