import type { DriverOddities } from '../driver.js';

/** NVMe drives. Their first input stands for the whole drive, and its `max` is where that starts to slow down. */
export const nvme: DriverOddities = { names: /^nvme$/, hasNoFans: true, isFlashDrive: true };
