import type { DriverOddities } from '../driver.js';

/** NVIDIA's cards under the free driver. Its duty is in percent. */
export const nouveau: DriverOddities = {
  names: /^nouveau$/,
  isGpu: true,
  fullDuty: 100,
  automaticMode: 2,
  modeZero: 'last duty',
  // It passes a negative errno off as the value.
  isFalseTemperature: (value) => value < 0 && value > -4096,
};
