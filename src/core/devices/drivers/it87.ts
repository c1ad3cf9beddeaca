import type { DriverOddities } from '../driver.js';

/** ITE's Super I/O chips. */
export const it87: DriverOddities = { names: /^it8\d/, automaticMode: 2 };
