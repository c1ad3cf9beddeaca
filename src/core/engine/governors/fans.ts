import { driverNameOf, outputsOfControl, pathOf, quantityOf } from '../../config/resources.js';
import type { Config, Governor, Resource } from '../../config/types.js';

/** A fan by its type, or by what the kernel or the config calls it. */
export function isFan(resource: Resource): boolean {
  if (quantityOf(resource)?.name === 'duty') return true;
  return /fan/i.test(driverNameOf(resource) ?? resource.name) && !/_enable$/.test(pathOf(resource) ?? '');
}

export function drivesOnlyFans(config: Config, { actors }: Governor): boolean {
  return actors.every(({ control }) => outputsOfControl(config, control).some(isFan));
}
