import type { DriverOddities } from '../driver.js';

/** AMD's graphics cards, under the present driver and the older one. */
export const amdgpu: DriverOddities = {
  names: /^(amdgpu|radeon)$/,
  automaticMode: 2,
  isGpu: true,
};
