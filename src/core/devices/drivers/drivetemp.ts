import type { DriverOddities } from '../driver.js';

/** SATA disks. Each reading is a command, which on some of them restarts the spin-down timer. */
export const drivetemp: DriverOddities = { names: /^drivetemp$/, hasNoFans: true, readingKeepsDiskAwake: true };
