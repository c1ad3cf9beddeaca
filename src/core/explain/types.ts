import type { ShownUnit } from '../config/shown-units.js';
import type { Condition, LossPolicy } from '../config/types.js';

/** What an output has been given. */
export interface Setting {
  /** As the config writes it. */
  value: string;
  /** The same for people: `47 %`, `1200 MHz`, `no cap`, `auto`. */
  text: string;
  /** Where the value is a number whose meaning is known. */
  amount?: number;
  unit?: '%' | 'MHz' | 'W' | 'state';
  /** Where a governor is at work, it moves the output between this and `value`. */
  least?: Setting;
}

export interface PowerOff {
  resource: string;
  /** In seconds. */
  delay: number;
}

/** Readings over which nothing changes. Both ends are inclusive, in the sensor's own unit, and infinite where open. */
export interface Range {
  lowest: number;
  highest: number;
  levels: ReadonlyMap<string, number>;
  /** One that has not been written yet is absent. */
  outputs: ReadonlyMap<string, Setting>;
  halt: PowerOff | null;
}

/** A reading from which the machine powers off. */
export interface HaltPoint extends PowerOff {
  from: number;
  /** The reading that calls it off again, if any does. */
  cancelledAt: number | null;
}

/** What voters with one `on-loss` and one `grace` do while the sensor fails. */
export interface Loss {
  policy: LossPolicy;
  /** In seconds. */
  grace: number;
  /** The outputs that they drive. */
  affects: string[];
  /** For `protect`: what those then have, on a machine that was cool. */
  outputs: ReadonlyMap<string, Setting>;
  /** The grace can end while a halt of theirs counts down, which calls it off. */
  cancelsHalt: boolean;
}

/** What one curve alone asks of one control, going up. */
export interface CurveShape {
  sensor: string;
  control: string;
  /** Those of the control's outputs that have the settings of `steps`. */
  outputs: string[];
  /** Its first and last points. */
  from: number;
  to: number;
  steps: { lowest: number; level: number; setting: Setting | null }[];
}

/** What a config does as one sensor warms and cools, under one set of conditions. */
export interface SensorStory {
  sensor: string;
  unit: ShownUnit | null;
  /** Whole sentences: where its reading comes from, and what works on it. */
  source: string[];
  notes: string[];
  conditions: (Condition & { holds: boolean })[];
  /** Coldest first. */
  rising: Range[];
  /** Hottest first. */
  falling: Range[];
  halts: HaltPoint[];
  curves: CurveShape[];
  onLoss: Loss[];
}

export interface OutputStory {
  name: string;
  /** Its type, and how it is found. */
  device: string;
  /** Whole sentences: how it starts and falls. */
  notes: string[];
  onExit: { action: 'restore' | 'keep' | 'write' | 'none'; setting: Setting | null; text: string };
}

export interface Explanation {
  file: string;
  sensors: SensorStory[];
  /** The sensors that have nothing behind them to read, and those of a config that is too large to sweep in full. */
  unreadable: string[];
  skipped: string[];
  outputs: OutputStory[];
  /** The names that stand for several outputs. */
  groups: { name: string; outputs: string[] }[];
}
