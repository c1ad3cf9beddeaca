import type { DriverOddities } from '../driver.js';

/** ACPI's cooling device for a processor. */
export const acpiProcessor: DriverOddities = {
  names: /^Processor$/,
  statesPerLevel: 1,
  slowdownPerState: 0.2,
};
