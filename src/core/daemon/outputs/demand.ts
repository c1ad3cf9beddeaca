/** A value that the engine asked for. Of two for one file, the one with the higher `order` stands. */
export interface Demand {
  value: string;
  /** Which of the file's settings it is for. */
  key: string;
  order: number;
  /** Demands of one step of the engine have the same number here. */
  step: number;
  askedAt: number;
  /** A level above 0 asks for it. This is known only of a fan's `auto`, and for a file that `yieldsAtRest`. */
  needsCooling: boolean;
  /** For `auto`: what it came to at the last review. */
  meaning?: string;
  tried: boolean;
  applied: boolean;
  /** It has been logged as applied, which a correction is not. */
  logged: boolean;
}

/** What a file is to get, where several demands bear on it. */
export type Standing = Pick<Demand, 'value' | 'needsCooling'>;

/** What `status` shows of an output. */
export interface OutputStatus {
  name: string;
  asked: string;
  /** The last value that reached it, or `null`. It is not always the one asked for: a device has its range. */
  applied: string | null;
  /** Why what was asked for has not reached it. */
  problem: string | null;
  /** For a fan with a duty. */
  stalled?: boolean;
  /** It belongs to a GPU that sleeps, and is left alone until that wakes. */
  asleep?: true;
}
