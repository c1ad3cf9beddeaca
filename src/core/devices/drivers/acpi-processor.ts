import type { DriverOddities } from '../driver.js';

/** ACPI's cooling device for a processor. */
export const acpiProcessor: DriverOddities = {
  names: /^Processor$/,
  statesPerLevel: 1,
  slowdownPerState: 0.2,
};

/** The cpufreq driver of PCs that have no pstate driver. Their processors slow themselves down all the same. */
export const acpiCpufreq: DriverOddities = {
  names: /^acpi-cpufreq$/,
  protectsItself: { usualCelsius: 95, highestCelsius: 105 },
};
