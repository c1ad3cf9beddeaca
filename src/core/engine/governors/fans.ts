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

/** A control that also slows something acts at once, so it does not count. Nor does a cap that is merely named like a fan. */
export function drivesNothingButFans(config: Config, control: string): boolean {
  const outputs = outputsOfControl(config, control);
  const slows = (output: Resource) => {
    const quantity = quantityOf(output)?.name;
    return quantity === 'cooling-state' ? !isFan(output) : quantity !== undefined && quantity !== 'duty';
  };
  return outputs.some(isFan) && !outputs.some(slows);
}
