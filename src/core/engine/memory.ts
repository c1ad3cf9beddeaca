/** A level in terms that outlast its config, in which the same number may mean something else. */
export interface HeldLevel {
  level: number;
  isHaltingLevel: boolean;
}

export interface RememberedVote extends HeldLevel {
  control: string;
  /** What its last good reading called for, if anything. That is less where it was protecting. */
  byReading?: number;
}

export interface RememberedVoter {
  sensor: string;
  /** `thresholds`, or a governor's type. */
  type: string;
  /** Its condition, in words. */
  when?: string;
  /** The trigger of the threshold that voted, unless that was the default. */
  trigger?: number;
  /** From this trigger up, its thresholds were set by a reading that no working device bore out. */
  doubtedTrigger?: number;
  votes: RememberedVote[];
  /** The names with nothing behind them that it was holding its levels for. */
  gaps?: string[];
}

/** What lets a new process carry on where a killed one was, and not cool less inside a band. */
export interface EngineMemory {
  voters: RememberedVoter[];
  /** The last good reading of each sensor that was failing. */
  readings: Record<string, number>;
  /** The devices that worked, or were being waited for. One of them that fails after the crash may be the hot one. */
  working: string[];
  /** The level of each control with a `hold` or a `fall`, unless it halts. */
  levels?: Record<string, number>;
}
