import { basename } from 'node:path';
import type { ClosedLoopOptions } from '../plant/closed-loop.js';
import { BURSTS, type LoadProfile, SUSTAINED, UNEVEN } from '../plant/load-profile.js';
import { AMBIENT, type Plant, withSlowSensor } from '../plant/types.js';

/** One set of conditions that a config is tried under. */
export interface Scenario {
  name: string;
  plant: Plant;
  options: ClosedLoopOptions;
  /** Whether what is said of the real device rests on it. */
  isPromised?: boolean;
}

const WARMER_CELSIUS = 10;
const PLANT_ERROR = 0.2;
/** How much hotter and quicker than its plant a device may be, and the promise still hold. */
const PROMISED_ERROR = 0.1;
/** A run lasts this many of the plant's slowest time constants, within these bounds in seconds. */
const RUN = { timeConstants: 3, least: 900, most: 7200 };

/** The nominal one comes first: the plant as it is, under `load`. */
export function scenariosFor(plant: Plant, load: LoadProfile, ambient: number): Scenario[] {
  const nominal = { ...plant, ambient };
  const off = `${100 * PLANT_ERROR}%`;
  const underLoad = (profile: LoadProfile) => ({
    name: basename(profile.name),
    plant: nominal,
    options: { load: profile },
    isPromised: plant.evidence !== undefined,
  });
  const options = { load: SUSTAINED };
  return [
    ...[...new Set([load, SUSTAINED, BURSTS])].map(underLoad),
    { name: `air +${WARMER_CELSIUS} °C`, plant: { ...plant, ambient: ambient + WARMER_CELSIUS }, options },
    { name: `plant ${off} worse`, plant: skewed(nominal, PLANT_ERROR), options },
    { name: `plant ${off} better`, plant: skewed(nominal, -PLANT_ERROR), options },
    ...(plant.evidence ? cautiousScenarios(nominal, load) : []),
  ];
}

/** The worst that the recording leaves open: a slow sensor, on a device somewhat worse than its plant. */
function cautiousScenarios(plant: Plant, load: LoadProfile): Scenario[] {
  const worst = skewed(withSlowSensor(plant), PROMISED_ERROR);
  return [...new Set([UNEVEN, SUSTAINED, load])].map((profile) => ({
    name: `worst case, ${basename(profile.name)}`,
    plant: worst,
    options: { load: profile },
    isPromised: true,
  }));
}

/** A positive `error` makes it hotter and quicker: more resistance, less capacity. */
function skewed(plant: Plant, error: number): Plant {
  const resisting = <Link extends { resistance: number }>(link: Link) => ({
    ...link,
    resistance: link.resistance * (1 + error),
  });
  return {
    ...plant,
    nodes: plant.nodes.map((node) => ({ ...node, capacity: node.capacity * (1 - error) })),
    links: plant.links.map(resisting),
    fans: plant.fans?.map(resisting),
  };
}

/** Long enough for the plant to warm through, and for a recorded load to play once. */
export function durationFor({ nodes, links }: Plant, load: LoadProfile | undefined): number {
  const capacity = nodes.reduce((sum, node) => sum + node.capacity, 0);
  const toAir = links.filter(({ from, to }) => from === AMBIENT || to === AMBIENT);
  const conductance = toAir.reduce((sum, { resistance }) => sum + 1 / resistance, 0);
  const warmUp = (RUN.timeConstants * capacity) / conductance;
  return Math.round(Math.min(RUN.most, Math.max(RUN.least, warmUp, load?.recorded ? load.length : 0)));
}
