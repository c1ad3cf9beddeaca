import type { ControlState } from './control.js';
import type { Cause } from './events.js';
import type { Learnt } from './governors/adaptive/learnt.js';
import type { RememberedVoter } from './memory.js';

/** Turns one sensor's readings into votes: a ladder of thresholds, or a governor. */
export interface Policy {
  /** The controls that it names, each once. Its votes are in the same order. */
  readonly controls: readonly ControlState[];
  /** Its present vote for each control: a level that the control defines, 0, or `NO_VOTE`. */
  readonly votes: Float64Array;
  /** For each control, the highest level that it could vote and that does not halt, or `NO_VOTE`. */
  readonly protectiveVotes: Float64Array;

  /** The nearest readings above and below the last one at which its state would change. Infinite when there are none. */
  readonly nextRise: number;
  readonly nextFall: number;
  /** When it wants its next reading whatever the temperature does, or Infinity. */
  readonly nextStep: number;

  /** It needs no readings while it is switched off. */
  readonly restsWhileOff: boolean;

  /** The trigger of the threshold that votes, where there is one and it is not the default. */
  readonly activeTrigger?: number;

  /** What it has found out about the device, if it learns. */
  readonly learnt?: Learnt;

  /** Takes a good reading, never NaN, and how much of it is borne out. Returns whether `votes` may have changed. It allocates nothing. */
  update(t: number, reading: number, borneOut: number): boolean;
  /** The short way of `update`, for a reading that changes nothing. False for any other, and nothing was done. */
  staysPut?(reading: number): boolean;
  /**
   * For one that can halt: the votes that working devices bear out, after an update with a reading that they may not.
   * `borneOut` is what they say, and with `inGrace` a halt that they once bore out still stands.
   */
  confirm?(borneOut: number, inGrace: boolean): Float64Array | undefined;
  /** It is at a threshold that halts, whose trigger no working device has reached. */
  readonly isInDoubt?: boolean;
  /** The lowest trigger of such a threshold. */
  readonly doubtedTrigger?: number;
  /** The votes of the highest threshold that halts and is not in doubt. */
  readonly provenHaltVotes?: Float64Array;
  /** Why `votes` last changed. */
  explain(): Pick<Cause, 'reason' | 'threshold' | 'governor'>;
  /** On a reload, takes over the state of the policies that watched the same sensor, the likeliest twin first. */
  adopt(previous: readonly Policy[]): void;
  /** Before the first reading, takes up where a voter of an earlier process was. */
  resume(former: RememberedVoter, haltHasFired?: boolean): void;
  /** The same where nothing is known of that voter. It keeps whatever cooling the first reading cannot rule out. */
  presumeHot?(haltHasFired: boolean): void;
  /** The sensor is back after a long time: a trend no longer holds, but the cooling that was needed still is. */
  forgetTrend?(): void;
  /** Its votes count again after a time in which `when` kept them out. Sets `votes` to what can stand without a reading. */
  switchOn(): void;
  /** The machine has slept, and may have any temperature now. */
  forgetHistory(): void;
}
