import { readInteger, writeInsistently } from '../attribute-io.js';
import type { DriverOddities, WakeTrip } from '../driver.js';

/** The zone of an Intel package. Its two passive trips are only interrupt thresholds, and 0 disarms one. */
export const x86PkgTemp: DriverOddities = {
  names: /^x86_pkg_temp$/,
  protectsItself: { usualCelsius: 100, highestCelsius: 105 },
  async findWakeTrips(sysfs, _directory, trips) {
    const free: WakeTrip[] = [];
    for (const { prefix, type } of trips) {
      const path = `${prefix}_temp`;
      // One that is set belongs to another program.
      const unset = type === 'passive' && ((await readInteger(sysfs, path)) ?? 1) <= 0;
      if (!unset || !sysfs.access(path).writable) continue;
      free.push({
        handBack: [[path, '0']],
        set: (reading) => writeInsistently(sysfs, path, Math.max(0, reading ?? 0)),
      });
    }
    return { high: free[0], low: free[1] };
  },
};
