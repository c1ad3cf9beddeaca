import type { Column } from '../types.js';

/** The readings of one device are this many times closer to each other than to those of the rows around them. */
export const ZIGZAG = 3;

/** How a table's rows divide among devices. */
export type Turns = NamedTurns | Rhythm;

/** A cell of each row says whose it is. */
export interface NamedTurns {
  kind: 'named';
  /** Together they name the device. */
  keys: Column[];
  /** The name is the label of that cell, as in `cpu=48.3`. */
  byLabel: boolean;
  /** Those of the first rows, in order. */
  devices: string[];
  /** In a `cycle` every device has one row in each round. In `blocks` all rows of one come before those of the next. */
  order: 'cycle' | 'mixed' | 'blocks';
  /** Each has one column, which is then named after it. */
  isSeries: boolean;
}

/** Only their place in a round tells the devices apart. */
export interface Rhythm {
  kind: 'rhythm';
  count: number;
  /** A longer step in time starts a round. Infinity where time does not show the rounds. */
  pause: number;
  /** Nearly every round has one time, in whole seconds or minutes, but a round may also straddle two. */
  isCoarse?: boolean;
  /** For the notice: how it was noticed. */
  evidence: string;
  /** The user gave the count. */
  isStated?: boolean;
}

/** One of the first rows of a table. */
export interface SampledRow {
  cells: string[];
  seconds: number;
  /** A line that is no row, such as the header once more, stands above it. */
  followsBreak: boolean;
}
