import type { Sysfs } from '../system/sysfs.js';
import { readIfPossible } from './attribute-io.js';
import type { TripFiles, WakeTrips } from './driver.js';
import { DRIVERS } from './drivers/index.js';
import type { Located } from './location.js';

/** Critical, hot and cooling trips are never among them. */
export async function findWakeTrips(sysfs: Sysfs, { directory, driver = '' }: Located): Promise<WakeTrips> {
  const trips: TripFiles[] = [];
  for (const entry of sysfs.list(directory).filter((each) => /^trip_point_\d+_type$/.test(each))) {
    // Some kernels take the zone's lock even for this.
    const type = await readIfPossible(sysfs, `${directory}/${entry}`);
    trips.push({ prefix: `${directory}/${entry.replace(/_type$/, '')}`, type });
  }
  for (const candidate of DRIVERS.filter(({ names }) => names?.test(driver) ?? true)) {
    const found = await candidate.findWakeTrips?.(sysfs, directory, trips);
    if (found) return found;
  }
  return {};
}
