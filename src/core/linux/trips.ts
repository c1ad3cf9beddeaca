import { readInteger, writeInsistently } from './attributes.js';
import type { Located } from './locate.js';
import type { Sysfs } from './sysfs.js';

/** A trip point that does nothing but raise an interrupt, and so is ours to move. */
export interface WakeTrip {
  /** The files that we write, each with the value that hands it back. */
  handBack: [path: string, value: string][];
  /** Arms it at a reading, or disarms it. */
  set(reading: number | undefined): Promise<void>;
}

export interface WakeTrips {
  high?: WakeTrip;
  low?: WakeTrip;
  /** A file on which the driver signals, where it does not use netlink. */
  signalFile?: string;
}

/** Critical, hot and cooling trips are never among them. */
export async function findWakeTrips(sysfs: Sysfs, { directory, driver }: Located): Promise<WakeTrips> {
  const trips = sysfs
    .list(directory)
    .filter((entry) => /^trip_point_\d+_type$/.test(entry))
    .map((entry) => ({
      prefix: `${directory}/${entry.replace(/_type$/, '')}`,
      type: sysfs.label(`${directory}/${entry}`),
    }));

  if (driver === 'x86_pkg_temp') {
    const free: WakeTrip[] = [];
    for (const { prefix, type } of trips) {
      const path = `${prefix}_temp`;
      // One that is set belongs to another program.
      const unset = type === 'passive' && ((await readInteger(sysfs, path)) ?? 1) <= 0;
      if (unset && sysfs.access(path).writable) free.push(packageTrip(sysfs, path));
    }
    return { high: free[0], low: free[1] };
  }

  const ofType = async (wanted: string) => {
    const trip = trips.find(({ type }) => type === wanted);
    return trip && qualcommTrip(sysfs, trip.prefix, wanted, await readInteger(sysfs, `${trip.prefix}_temp`));
  };
  const [high, low] = [await ofType('configurable_hi'), await ofType('configurable_low')];
  return { high, low, signalFile: (high ?? low) && `${directory}/type` };
}

function packageTrip(sysfs: Sysfs, path: string): WakeTrip {
  return { handBack: [[path, '0']], set: (reading) => writeInsistently(sysfs, path, Math.max(0, reading ?? 0)) };
}

function qualcommTrip(sysfs: Sysfs, prefix: string, type: string, first: number | undefined): WakeTrip {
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
