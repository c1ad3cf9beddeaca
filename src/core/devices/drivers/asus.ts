import type { DriverOddities } from '../driver.js';

/** ASUS laptops. Only old ones have a duty to write. */
export const asus: DriverOddities = { names: /^asus(_custom_fan_curve)?$/, automaticMode: 2 };
