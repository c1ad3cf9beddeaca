import type { Condition, Governor, HaltResource, Watcher } from '../../config/types.js';

/** One sensor, under one set of conditions. */
export interface Subject {
  /** The resource whose reading moves. An alias, an average or a deadband is swept as the sensor behind it. */
  sensor: string;
  /** The conditions of its voters that hold, and those that do not. Both are empty without a `when`. */
  holding: Condition[];
  notHolding: Condition[];
  /** The voters that are on and follow the reading, those of a union that it belongs to included. */
  watchers: Watcher[];
}

/** Readings over which nothing changes, once averages, governors, `hold` and `fall` have had all the time they need. */
export interface Stretch {
  /** Both inclusive, in the sensor's own unit. An open end is infinite, unless the sensor has a `min` or a `max`. */
  lowest: number;
  highest: number;
  /** By name, for the controls that the voters name. One that has had no vote yet is absent. */
  levels: ReadonlyMap<string, number>;
  /** By the name of the resource at the end of any alias or union: what was last written to it. */
  outputs: ReadonlyMap<string, string>;
  /** Of the halts that are asked for, the one with the shortest delay. */
  halt: HaltResource | undefined;
  /**
   * The governors that are at work here and have no fixed level for a reading. They move on for as long as the reading
   * does not give way, so `levels` and `outputs` show where that ends.
   */
  regulating: Governor[];
}

/** What a config does as one sensor warms and cools, while the others stay at room temperature. */
export interface SensorSweep extends Subject {
  /** Coldest first. It ends with the stretch that halts, if there is one. */
  rising: Stretch[];
  /** Hottest first, from just under that halt. */
  falling: Stretch[];
}

export interface Sweep {
  sensors: SensorSweep[];
  /** The sensors that were left out, wholly or under some conditions, because the config is too large. */
  skipped: string[];
}
