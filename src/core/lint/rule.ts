import type { Severity } from '../config/finding.js';
import type { Config } from '../config/types.js';
import type { Place } from '../text/source.js';

export interface Problem {
  /** The element at fault. Comments silence by element, so any other place can only be silenced for the whole file. */
  at: Place;
  /** What is wrong, and what will happen on the device. */
  message: string;
  /** The fix. */
  hint: string;
  /** Shared by the problems of a rule that are one mistake, repeated. Default: the message. */
  mistake?: string;
  /** For a rule with `followsFrom`: where such a finding would explain this one. Default: `at`. */
  causes?: Place[];
}

export interface RuleInfo {
  code: string;
  severity: Severity;
  /** One line that says what it finds. */
  summary: string;
  /** A config with this finding is refused by `run` and `simulate`, and it cannot be silenced. */
  stopsLoading?: true;
  /** The codes of findings that can be the cause of its own. The text output then shows only the cause. */
  followsFrom?: string[];
}

/** `Evidence` is what a rule needs beside the config: nothing, present readings, or a survey of the machine. */
export interface Rule<Evidence = void> extends RuleInfo {
  check(config: Config, evidence: Evidence): Iterable<Problem>;
}
