import { expansionOf } from '../../config/expansion.js';
import { referenceFaults } from '../../config/reference-limits.js';
import { isDerived, isHalt, outputsBehind } from '../../config/resources.js';
import type { Config } from '../../config/types.js';
import { SensorGraph } from '../../engine/sensors.js';
import { perConfig, perName } from './memo.js';

export const faultsOf = perConfig(referenceFaults);
export const expandedSizeOf = perConfig(expansionOf);

/** Following its references would take very long. */
export function isBeyondLimits(config: Config): boolean {
  return faultsOf(config).some(({ kind }) => kind !== 'cycle') || expandedSizeOf(config).excess !== undefined;
}

/** The config with each cycle cut open, so that the engine can be built from it. */
const withoutCycles = perConfig((config): Config => {
  const resourceByName = new Map(config.resourceByName);
  for (const { resource } of faultsOf(config)) resourceByName.delete(resource.name);
  return { ...config, resourceByName };
});

export const outputsOf = perName(outputsBehind);

export const haltsBehind = perName((config, name) => outputsOf(config, name).filter(isHalt));

const sensorGraph = perConfig((config) => new SensorGraph(withoutCycles(config), undefined));

/** Whether the engine finds anything to read behind a name. */
export function isReadable(config: Config, name: string): boolean {
  return sensorGraph(config).add(name) !== undefined;
}

export interface Range {
  min: number;
  max: number;
}

/** The readings that a sensor can give, by the `min` and `max` on it and behind it. */
export const rangeOf: (config: Config, name: string) => Range = perName((config, name) => {
  const resource = withoutCycles(config).resourceByName.get(name);
  const own = { min: resource?.min ?? -Infinity, max: resource?.max ?? Infinity };
  if (!resource || !isDerived(resource) || !resource.kind.keepsUnit) return own;
  const members = resource.members.filter((each) => isReadable(config, each.name));
  if (members.length === 0) return own;
  const ranges = members.map((each) => rangeOf(config, each.name));
  return {
    min: Math.max(own.min, Math.min(...ranges.map(({ min }) => min))),
    max: Math.min(own.max, Math.max(...ranges.map(({ max }) => max))),
  };
});
