import type { DriverOddities } from '../driver.js';

/** NZXT's Kraken, Aquacomputer's pumps and its pump controller, Gigabyte's Waterforce and ASUS's Ryujin. */
export const liquidCoolers: DriverOddities = {
  names: /^(kraken\w*|[xz]53|d5next|aquastream\w*|poweradjust3|waterforce|rog_ryujin)$/,
  hasPump: true,
};
