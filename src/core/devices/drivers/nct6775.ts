import type { DriverOddities } from '../driver.js';

/** Nuvoton's Super I/O chips. They have several automatic modes, so only the one that was found can be put back. */
export const nct6775: DriverOddities = {
  names: /^nct(6106|6116|677\d|679\d)$/,
  hasFalseModeZero: true,
  checksCurve: true,
  curveMode: 5,
};
