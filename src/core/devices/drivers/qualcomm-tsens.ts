import type { Sysfs } from '../../system/sysfs.js';
import { readInteger, writeInsistently } from '../attribute-io.js';
import type { DriverOddities, WakeTrip } from '../driver.js';

/** The zones of old Qualcomm kernels. Their names vary, so they are known by the types of their trips. */
export const qualcommTsens: DriverOddities = {
  async findWakeTrips(sysfs, directory, trips) {
    const ofType = async (wanted: string) => {
      const trip = trips.find(({ type }) => type === wanted);
      return trip && wakeTrip(sysfs, trip.prefix, wanted, await readInteger(sysfs, `${trip.prefix}_temp`));
    };
    const [high, low] = [await ofType('configurable_hi'), await ofType('configurable_low')];
    return (high ?? low) && { high, low, signalFile: `${directory}/type` };
  },
};

function wakeTrip(sysfs: Sysfs, prefix: string, type: string, first: number | undefined): WakeTrip {
  const [temperature, arming] = [`${prefix}_temp`, `${prefix}_type`];
  // The driver takes "enabled" as a command. An ordinary file takes it as its text, and needs its type back.
  const handBack: WakeTrip['handBack'] = [[arming, sysfs.root === undefined ? 'disabled' : type]];
  if (first !== undefined) handBack.push([temperature, String(first)]);
  return {
    handBack,
    async set(reading) {
      if (reading !== undefined) await writeInsistently(sysfs, temperature, reading);
      await writeInsistently(sysfs, arming, reading === undefined ? 'disabled' : 'enabled');
    },
  };
}
