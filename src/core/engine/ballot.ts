import type { Cause } from './events.js';

export const NO_VOTE = -Infinity;

/** What a control sees of a configuration or a governor. */
export interface BallotCaster {
  /** One for each control that it names. */
  readonly votes: Float64Array;
  /** Those of them that a reading stands behind. Only such a vote can halt the machine. */
  readonly confirmedVotes: Float64Array;
  /** The votes before their last change, which tell whose release let a control drop. */
  readonly formerVotes: Float64Array;
  cause(): Cause;
}

/** One voter's say in one control. `slot` is the place among its votes. */
export interface Ballot {
  voter: BallotCaster;
  slot: number;
}
