/** A thermal model of a device, as in `schema/plant.schema.json`. Units are °C, W, J/K, K/W and MHz. */
export interface Plant {
  /** Version 2 added `lag`, `leakage` and `evidence`. */
  version: 1 | 2;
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
  evidence?: Evidence;
}

/** How far the recording that a plant was fitted to bears it out. */
export interface Evidence {
  /** The error of a free run through the part that the fit did not see, in °C RMS. */
  heldOutRms: number;
  /** The highest temperature in the recording. */
  hottest: number;
  /** What the recording does not show, in sentences. */
  doubts: string[];
  slowSensor?: SlowSensor;
}

/** A quick die behind a slow sensor gives much the same readings as a slow die. This is the plant read that way. */
export interface SlowSensor extends Pick<Plant, 'nodes' | 'links' | 'fans'> {
  /** Of the first sensor, in seconds. */
  lag: number;
}

/** The plant as its `evidence.slowSensor` has it, or else as it is. */
export function withSlowSensor({ evidence, ...plant }: Plant): Plant {
  if (!evidence?.slowSensor) return plant;
  const { lag, ...network } = evidence.slowSensor;
  return { ...plant, ...network, sensors: plant.sensors.with(0, { ...plant.sensors[0]!, lag }) };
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
  /** The time constant with which it follows its node, in seconds. */
  lag?: number;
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
  leakage?: Leakage;
}

/** Power on top of the rest, whatever the load: `watts` when the node is `at` this hot, and twice that `doubling` °C higher. */
export interface Leakage {
  watts: number;
  at: number;
  doubling: number;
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
