import { driverNameOf, handsBack, quantityOf } from '../config/resources.js';
import type { Resource } from '../config/types.js';
import { coolingRoleOf } from '../devices/cooling-roles.js';

/** Each fan brings this into its own range. */
export const FULL_SPEED = '255';

/**
 * Whether a level's value hands back a fan, which then may run at any speed. Handing back anything else only lifts a
 * limit. A cooling device of unknown type is taken for a fan where a raised level hands it back.
 */
export function handsBackFan(resource: Resource, value: string, level: number): boolean {
  if (!handsBack(resource, value)) return false;
  const { name } = quantityOf(resource)!;
  if (name !== 'cooling-state') return name === 'duty';
  const driver = driverNameOf(resource);
  return coolingRoleOf(driver ?? resource.name) === 'fan' || (level > 0 && coolingRoleOf(driver) !== 'throttle');
}
