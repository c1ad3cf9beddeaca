import { driverNameOf, outputsBehind, pathOf, quantityOf } from '../../config/resources.js';
import type { Config, Governor, Resource } from '../../config/types.js';

/** A fan by its type, or by what the kernel or the config calls it. */
export function isFan(resource: Resource): boolean {
  if (quantityOf(resource)?.name === 'duty') return true;
  return /fan/i.test(driverNameOf(resource) ?? resource.name) && !/_enable$/.test(pathOf(resource) ?? '');
}

/** The resources at which the writes of a control end. */
export function outputsOfControl(config: Config, name: string): Resource[] {
  const values = config.controlByName.get(name)?.mitigations.flatMap(({ values }) => values) ?? [];
  return [...new Set(values.map(({ resource }) => resource))].flatMap((resource) => outputsBehind(config, resource));
}

export function drivesOnlyFans(config: Config, { actors }: Governor): boolean {
  return actors.every(({ control }) => outputsOfControl(config, control).some(isFan));
}
