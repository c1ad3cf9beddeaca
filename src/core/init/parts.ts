// The parts of a config, as `init` plans them.
import type { Unit } from '../devices/kind.js';
import type { Selector } from '../devices/location.js';

/** A temperature that a config could watch. */
export interface PlannedSensor {
  /** A zone's type, or a chip's name and the input's label or channel, with a colon between them. It names the resource. */
  title: string;
  /** Its zone's or chip's directory, and its channel there. */
  place: string;
  selector: Selector;
  unit: Unit;
}

/** Sensors of one unit, of which the hottest counts. */
export interface HeatSource {
  name: string;
  sensors: PlannedSensor[];
  /** The shortest time between reads. */
  interval?: string;
  comment?: string;
}

export interface PlannedControl {
  name: string;
  comment: string;
  /** They all get the same value. */
  outputs: { name: string; selector: Selector }[];
  /** The value of level 0. */
  idle: string | number;
  /** The values of level 1 and of the top level. If they are equal, there is only the top level. */
  from: number;
  to: number;
  onExit?: number;
}

/** In °C: where a curve leaves level 0, and where it reaches the top level. */
export interface Ramp {
  from: number;
  to: number;
}

export interface PlannedCurve extends Ramp {
  comment: string;
  source: HeatSource;
  /** The time constant of the average that it follows in place of the reading. */
  smoothing?: string;
  /** In °C. */
  hysteresis?: number;
}

/** An adaptive governor. */
export interface PlannedLimit extends Pick<PlannedCurve, 'comment' | 'source' | 'smoothing'> {
  /** In °C. */
  limit: number;
}

/** Controls with the same top level, and the governors that each drive all of them. */
export interface Cooling {
  controls: PlannedControl[];
  topLevel: number;
  governors: (PlannedCurve | PlannedLimit)[];
  hold?: string;
  fall?: string;
}

/** A device that the config leaves out, and why. */
export interface LeftOut {
  /** The chip that it is on. */
  owner?: string;
  name: string;
  /** It stands after a colon, for one device or several. */
  reason: string;
  /** Whole sentences. */
  remedy?: string;
}

/** Collects what the config's owner should know. */
export class Remarks {
  readonly leftOut: LeftOut[] = [];
  /** Whole sentences. */
  readonly notes = new Set<string>();
}
