/** Why a control changed level. Readings and thresholds are in the sensor's own unit. */
export interface Cause {
  /** For `switched-off`, the resource that the voter's `when` names. */
  sensor: string;
  /** `null` when the sensor could not be read. */
  reading: number | null;
  reason: 'trigger' | 'clear' | 'default' | 'governor' | 'sensor-lost' | 'switched-off';
  /** The trigger that was reached, or the clear that was fallen to. */
  threshold?: number;
  /** The governor's type. */
  /** The sensor is a GPU that sleeps, so `reading` only stands for "cold". */
  asleep?: true;
  governor?: string;
}

export interface LevelEvent {
  t: number;
  event: 'level';
  control: string;
  from: number | null;
  to: number;
  /** Absent when a reload took the control's last voter away. */
  cause?: Cause;
}

export interface WriteEvent {
  t: number;
  event: 'write';
  /** The resource at the end of any alias, deadband or union. */
  resource: string;
  value: string;
}

export type HaltEvent =
  | { t: number; event: 'halt-armed'; resource: string; delay: number }
  | { t: number; event: 'halt-cancelled' | 'halt'; resource: string };

export interface SensorEvent {
  t: number;
  event: 'sensor-lost' | 'sensor-recovered';
  sensor: string;
}

export interface FanEvent {
  t: number;
  event: 'fan-stalled' | 'fan-recovered';
  resource: string;
}

/** What the engine asks its driver to do or to report. These are the objects that `--format jsonl` prints. */
export type EngineEvent = LevelEvent | WriteEvent | HaltEvent | SensorEvent | FanEvent;
