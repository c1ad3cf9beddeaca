import { ascendingIntegers, leadingInteger } from '../../config/numbers.js';
import type { DeviceResource } from '../../config/types.js';
import type { Located } from '../../linux/locate.js';
import { fullDuty } from '../../linux/quirks.js';
import { type Quantity, quantityOf } from '../analysis/outputs.js';

/** What a device says of the values that it takes. A bound that it does not state is NaN. */
export interface Limits {
  quantity: Quantity;
  driver: string | undefined;
  lowest: number;
  highest: number;
  /** The frequencies that it can run at, ascending, where it lists them. */
  steps: number[];
}

/** Gives an empty text for a file that cannot be read. */
type Read = (path: string) => Promise<string>;

export async function readLimits(resource: DeviceResource, location: Located, read: Read): Promise<Limits | undefined> {
  const quantity = quantityOf(resource);
  if (quantity === undefined) return undefined;
  const text = (file: string) => read(`${location.directory}/${file}`);
  const number = async (file: string) => leadingInteger(await text(file));
  const list = async (file: string) => ascendingIntegers(await text(file));
  const unstated = { quantity, driver: location.driver, lowest: NaN, highest: NaN, steps: [] };

  switch (quantity) {
    case 'duty': {
      const driver = location.driver ?? (await text('name'));
      return { ...unstated, driver, highest: fullDuty(driver) };
    }
    case 'cooling-state':
      return { ...unstated, driver: location.driver ?? (await text('type')), highest: await number('max_state') };
    case 'cpu-frequency': {
      const steps = await list('scaling_available_frequencies');
      const lowest = (await number('cpuinfo_min_freq')) || (steps[0] ?? NaN);
      const highest = (await number('cpuinfo_max_freq')) || (steps.at(-1) ?? NaN);
      return { ...unstated, lowest, highest, steps };
    }
    case 'device-frequency': {
      const steps = await list(
        location.writePath!.endsWith('gpuclk') ? 'gpu_available_frequencies' : 'available_frequencies',
      );
      return { ...unstated, lowest: steps[0] ?? NaN, highest: steps.at(-1) ?? NaN, steps };
    }
    case 'power-limit': {
      const file = location.writePath!.replace(/power_limit_uw$/, 'max_power_uw');
      return { ...unstated, highest: leadingInteger(await read(file)) || NaN };
    }
  }
}
