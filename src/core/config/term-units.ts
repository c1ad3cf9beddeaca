import { changesUnit, sameUnitAs } from './resources.js';
import type { Config, Resource } from './types.js';
import { PER_DEGREE, type SensorUnit, sensorUnits } from './units.js';
import type { Unit } from '../devices/kind.js';

/** The weights of a temperature estimate add up to about 1, once the units are equal. */
const GAIN = { from: 0.5, to: 2 };
/** A term that weighs less than this share of the rest is more likely a current or a load. */
const SLIGHT_SHARE = 0.05;

/** The units of a config's sensors, with those that the weights of a `linear` imply for its terms. */
export function unitsWithTerms(config: Config): Map<string, SensorUnit> {
  const units = sensorUnits(config);
  // A map visits what is added on the way, so the terms of terms are reached too.
  for (const [name, { unit: sum }] of units) {
    for (const [term, unit] of termUnits(config.resourceByName.get(name), sum)) {
      const group = sameUnitAs(config, term);
      if (group.some((resource) => units.has(resource.name))) continue;
      for (const resource of group) units.set(resource.name, { unit, from: 'thresholds' });
    }
  }
  return units;
}

function termUnits(resource: Resource | undefined, sum: Unit): [name: string, unit: Unit][] {
  if (!resource || !changesUnit(resource)) return [];
  const total = resource.members.reduce((all, { weight }) => all + Math.max(0, weight), 0);
  const unit = (Object.keys(PER_DEGREE) as Unit[]).find((each) => {
    const gain = (total * PER_DEGREE[each]) / PER_DEGREE[sum];
    return gain >= GAIN.from && gain <= GAIN.to;
  });
  const weighty = resource.members.filter(({ weight }) => Math.abs(weight) >= total * SLIGHT_SHARE);
  return unit ? weighty.map(({ name }) => [name, unit]) : [];
}
