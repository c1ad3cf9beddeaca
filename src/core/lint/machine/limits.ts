import { quantityOf } from '../../config/resources.js';
import type { DeviceResource } from '../../config/types.js';
import type { Located } from '../../devices/location.js';
import type { Limits, Quantity } from '../../devices/output-rules.js';

export type QuantityLimits = Limits & { quantity: Quantity };

/** `read` gives an empty text for a file that cannot be read. */
export async function readLimits(
  resource: DeviceResource,
  location: Located,
  read: (path: string) => Promise<string>,
): Promise<QuantityLimits | undefined> {
  const quantity = quantityOf(resource);
  const unstated = { driver: location.driver, lowest: NaN, highest: NaN, steps: [] };
  return quantity && { quantity, ...unstated, ...(await quantity.readLimits(location, read)) };
}
