import type { DriverOddities } from '../driver.js';

/** A Dell's BIOS. Where it has a mode at all, that cannot be read. */
export const dellSmm: DriverOddities = {
  names: /^dell_smm$/,
  automaticMode: 2,
  hasWriteOnlyMode: true,
  coolsProcessor: true,
};
