/** A thermal model of a device, as in `schema/plant.schema.json`. Units are °C, W, J/K, K/W and MHz. */
export interface Plant {
  version: 1;
  description?: string;
  ambient: number;
  /** The default for `--limit`. */
  limit?: number;
  nodes: PlantNode[];
  links: PlantLink[];
  /** The limit applies to the first. */
  sensors: PlantSensor[];
  sources: PlantSource[];
  fans?: PlantFan[];
}

/** The name by which a link reaches the air. */
export const AMBIENT = 'ambient';

export interface PlantNode {
  name: string;
  capacity: number;
  /** Heat that it makes whatever the load, as a drive does. */
  watts?: number;
}

export interface PlantLink {
  from: string;
  to: string;
  resistance: number;
}

/** Something that a config's resources can stand for. */
export interface PlantPart {
  name: string;
  /** Patterns, with `*`, for the names, selectors and paths of those resources. */
  matches?: string[];
}

export interface PlantSensor extends PlantPart {
  node: string;
  /** The standard deviation of a reading. */
  noise?: number;
  /** Readings are rounded to a multiple of this. */
  step?: number;
}

export interface OperatingPoint {
  mhz: number;
  /** At full load. */
  watts: number;
}

/** Its power comes from `levels`, or else from `watts` at `mhz`, falling with the frequency to the `exponent`. */
export interface PlantSource extends PlantPart {
  node: string;
  idleWatts?: number;
  levels?: OperatingPoint[];
  watts?: number;
  mhz?: number;
  exponent?: number;
  /** False when the watts are only a scale, because the recording had no power. */
  wattsMeasured?: boolean;
  /** How much of the load profile falls on it, from 0 to 1. */
  loadShare?: number;
  /** It slows itself so that its node stays at or under this. */
  throttleAt?: number;
}

/** At full speed it lowers the link between `from` and `to` to `resistance`. */
export interface PlantFan extends PlantPart, PlantLink {
  /** Its speed until something is written to it, from 0 to 1. */
  duty?: number;
  /** Drives it until something is written to it, and again after `auto`. */
  firmware?: FirmwareCurve;
  /** A fan that stands needs this duty to start, and one that turns stops below `stopDuty`. */
  startDuty?: number;
  stopDuty?: number;
  /** False for a fan that cannot be seen to turn. */
  tachometer?: boolean;
}

export interface FirmwareCurve {
  sensor: string;
  /** The time constant with which it averages the temperature. */
  seconds?: number;
  /** Coolest first. */
  points: { celsius: number; duty: number }[];
}

export function joins(link: PlantLink, { from, to }: PlantLink): boolean {
  return (link.from === from && link.to === to) || (link.from === to && link.to === from);
}
