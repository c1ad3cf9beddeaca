/** What was found out about one fan. `null` is what could not be measured, and `note` says why. */
export interface FanResult {
  resource: string;
  /** The tachometer that answers, such as `fan2`. */
  tach: string | null;
  /** The lowest duty that started it from a standstill, and a margin. */
  startDuty: number | null;
  /** The highest duty at which it stopped turning. */
  stopDuty: number | null;
  maxRpm: number | null;
  /** The lowest duty at which it kept turning. */
  lowestDuty: number | null;
  /** Further tachometers that answer. The duties hold for all of their fans. */
  otherTachs: string[];
  outcome: Outcome;
  note: string | null;
}

export type Outcome =
  'measured' | 'never-stops' | 'stops-by-itself' | 'may-be-pump' | 'no-tachometer' | 'failed' | 'not-finished';

export function emptyResult(resource: string): FanResult {
  const nothing = { tach: null, startDuty: null, stopDuty: null, maxRpm: null, lowestDuty: null };
  return { resource, ...nothing, otherTachs: [], outcome: 'not-finished', note: null };
}

/** This fan cannot be measured, but the next one may be. The message is a clause about the fan. */
export class FanProblem extends Error {}

export interface Progress {
  resource: string;
  /** Counts from 1. */
  number: number;
  count: number;
  /** What is being done, in words. */
  step: string;
  /** How much of this fan's work is done, from 0 to 1. */
  share: number;
  /** Once its tachometer is known. */
  rpm?: number;
}
