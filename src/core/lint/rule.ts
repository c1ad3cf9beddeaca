import type { Place, Severity } from '../config/finding.js';
import type { Config } from '../config/types.js';

export interface Problem {
  at: Place;
  /** What is wrong, and what will happen on the device. */
  message: string;
  /** The fix. */
  hint: string;
}

export interface Rule {
  code: string;
  severity: Severity;
  /** A config with this finding is refused by `run` and `simulate`. */
  stopsLoading?: true;
  check(config: Config): Iterable<Problem>;
}
