import type { Sysfs } from '../system/sysfs.js';
import type { WakeTrips } from './driver.js';
import { DRIVERS } from './drivers/index.js';
import type { Located } from './location.js';

/** Critical, hot and cooling trips are never among them. */
export async function findWakeTrips(sysfs: Sysfs, { directory, driver = '' }: Located): Promise<WakeTrips> {
  const trips = sysfs
    .list(directory)
    .filter((entry) => /^trip_point_\d+_type$/.test(entry))
    .map((entry) => ({
      prefix: `${directory}/${entry.replace(/_type$/, '')}`,
      type: sysfs.label(`${directory}/${entry}`),
    }));
  for (const candidate of DRIVERS.filter(({ names }) => names?.test(driver) ?? true)) {
    const found = await candidate.findWakeTrips?.(sysfs, directory, trips);
    if (found) return found;
  }
  return {};
}
