import type { DriverOddities } from '../driver.js';

/** ITE's Super I/O chips. Old ones drop a duty's lowest bit, which is within what any read-back may differ by. */
export const it87: DriverOddities = {
  names: /^it8\d/,
  automaticMode: 2,
  curveMode: 2,
  hasFalseModeZero: true,
  checksCurve: true,
};
