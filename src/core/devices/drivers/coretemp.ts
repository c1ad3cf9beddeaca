import type { DriverOddities } from '../driver.js';

/** The sensors inside Intel's processors. */
export const coretemp: DriverOddities = {
  names: /^coretemp$/,
  hasNoFans: true,
  processorInputs: { package: /^(Package|Physical) id/, part: /^/ },
  protectsItself: { usualCelsius: 100, highestCelsius: 105 },
};
