import type { Unit } from '../devices/kind.js';

/** One temperature, and what the outputs made of it. */
export interface DrillStep {
  /** The config's name for the zone. */
  sensor: string;
  /** What the zone reported, in its own unit. */
  reading: number;
  unit: Unit;
  /** `real` is the last step of a zone, after its emulation has ended. */
  direction: 'up' | 'down' | 'real';
  /** The triggers, clears and set points that it is for. */
  purpose: string;
  /** By resource. A value of `null` could not be read. */
  expected: Record<string, string>;
  seen: Record<string, string | null>;
  /** The resources that do not show what was expected. */
  wrong: string[];
  ok: boolean;
  /** The config called for a change of some output, and that was seen to happen. */
  provesReaction: boolean;
  seconds: number;
}

/** Something that was left out, and why. */
export interface Omission {
  name: string;
  reason: string;
}

export interface DrillResult {
  ok: boolean;
  steps: DrillStep[];
  config: string;
  /** Why it is not `ok`, apart from steps that failed. */
  problems: string[];
  /** Sensors that cannot be drilled. */
  undrillable: Omission[];
  /** Thresholds that were not reached, or not left. */
  skipped: Omission[];
  /** Outputs that cannot be read back, and governors whose levels cannot be predicted. */
  unchecked: Omission[];
}

/** Ends the walk through one zone. With `endsDrill`, no other zone follows. */
export class WalkEnded extends Error {
  constructor(
    message: string,
    readonly endsDrill = false,
  ) {
    super(message);
  }
}

export function addOnce(list: Omission[], name: string, reason: string): void {
  if (!list.some((each) => each.name === name && each.reason === reason)) list.push({ name, reason });
}
