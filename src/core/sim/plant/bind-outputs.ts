import { isHalt } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { UserError } from '../../base/errors.js';
import { type Effect, evidentEffect, isGpu, valuesWritten } from './effects.js';
import { listNames, NO_PART, type PartFinder } from './part-finder.js';
import type { Plant, PlantPart } from './types.js';

export interface BoundOutput {
  resource: Resource;
  effect: Effect;
  /** Its place among the plant's fans, for the effect `fan`, and otherwise among its sources. */
  part: number;
  /** The numbers that the config writes to it. */
  values: number[];
}

/** A resource of no telling type that is given more than this is taken for a frequency. */
const MOST_STATES = 100;

/** Finds the source or fan on which each output acts. Those that act on neither are left out. */
export function bindOutputs(config: Config, plant: Plant, finder: PartFinder): BoundOutput[] {
  const { sources, fans = [] } = plant;
  return [...valuesWritten(config)].flatMap(([resource, values]): BoundOutput[] => {
    if (values.length === 0 || isHalt(resource)) return [];
    const evident = evidentEffect(resource);
    const mapped = finder.mapped(resource);
    if (mapped === NO_PART) return [];
    const named = [...sources, ...fans].find(({ name }) => name === (mapped ?? resource.name));
    const part = mapped !== undefined || !evident ? named : choosePart(resource, evident, plant, finder);
    if (!part) return [];

    const fan = fans.findIndex((each) => each === part);
    if (fan >= 0) return [{ resource, values, effect: 'fan', part: fan }];
    const bySize = Math.max(...values) > MOST_STATES ? 'frequency' : 'state';
    const effect = evident && evident !== 'fan' ? evident : bySize;
    return [{ resource, values, effect, part: sources.findIndex((each) => each === part) }];
  });
}

function choosePart(resource: Resource, effect: Effect, plant: Plant, finder: PartFinder): PlantPart | undefined {
  const parts: PlantPart[] = effect === 'fan' ? (plant.fans ?? []) : plant.sources;
  const found = finder.find(resource, parts);
  if (found) return found;

  // A GPU's cap or fan must not be taken for the processor's, nor the other way round.
  const candidates = parts.filter(({ name }) => /gpu/i.test(name) === isGpu(resource));
  if (candidates.length <= 1) return candidates[0];
  throw new UserError(`It is not clear which part of the plant the resource "${resource.name}" acts on.`, {
    hint: `Add --map ${resource.name}=PART, where PART is one of: ${listNames(parts)}, ${NO_PART}.`,
  });
}
