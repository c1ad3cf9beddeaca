import { resourcesBehind } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../text/nearest.js';
import { labelsOf } from './effects.js';
import type { Plant, PlantPart } from './types.js';

/** From a config's resource to the name of a plant's sensor, source or fan, or to `none`. */
export type PartMap = ReadonlyMap<string, string>;

/** Leaves a resource out of the model. */
export const NO_PART = 'none';

export function listNames(items: readonly { name: string }[]): string {
  return items.map(({ name }) => name).join(', ');
}

/** Case does not count, and `*` stands for any text. */
export function matchesPattern(pattern: string, label: string): boolean {
  const text = label.toLowerCase();
  const [first = '', ...pieces] = pattern.toLowerCase().split('*');
  const last = pieces.pop();
  if (last === undefined) return text === first;
  let at = first.length;
  for (const piece of pieces) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.startsWith(first) && text.length - last.length >= at && text.endsWith(last);
}

/** Finds the part of a plant that a resource stands for, from its own name or that of a union or alias around it. */
export class PartFinder {
  /** Each resource, and then what it is part of, smallest first. */
  private readonly families = new Map<Resource, Resource[]>();

  constructor(
    config: Config,
    plant: Plant,
    private readonly map: PartMap,
  ) {
    checkMap(config, plant, map);
    const groups = [...config.resourceByName.keys()].map((name) => resourcesBehind(config, name));
    for (const group of groups.sort((a, b) => a.length - b.length)) {
      for (const member of group) this.families.set(member, [...(this.families.get(member) ?? []), group[0]!]);
    }
  }

  /** The name that `--map` gives it. */
  mapped(resource: Resource): string | undefined {
    return this.familyOf(resource)
      .map(({ name }) => this.map.get(name))
      .find((name) => name !== undefined);
  }

  /** The part with the resource's own name, else the first whose `matches` fit it; and so on outwards. */
  find<Part extends PlantPart>(resource: Resource, parts: readonly Part[]): Part | undefined {
    for (const relative of this.familyOf(resource)) {
      const labels = labelsOf(relative);
      const fits = ({ matches = [] }: Part) =>
        matches.some((pattern) => labels.some((label) => matchesPattern(pattern, label)));
      const part = parts.find(({ name }) => name === relative.name) ?? parts.find(fits);
      if (part) return part;
    }
    return undefined;
  }

  private familyOf(resource: Resource): Resource[] {
    return this.families.get(resource) ?? [resource];
  }
}

function checkMap(config: Config, plant: Plant, map: PartMap): void {
  const resources = [...config.resourceByName.keys()];
  const parts = [...plant.sensors, ...plant.sources, ...(plant.fans ?? [])].map(({ name }) => name);
  for (const [resource, part] of map) {
    if (!config.resourceByName.has(resource)) {
      throw new UserError(`--map ${resource}=${part}: ${config.source.file} has no resource "${resource}".`, {
        hint: `${didYouMean(resource, resources)}Its resources are: ${resources.join(', ')}.`,
      });
    }
    if (part !== NO_PART && !parts.includes(part)) {
      throw new UserError(`--map ${resource}=${part}: the plant has no sensor, source or fan "${part}".`, {
        hint: `${didYouMean(part, parts)}The choices are: ${[...parts, NO_PART].join(', ')}.`,
      });
    }
  }
}
