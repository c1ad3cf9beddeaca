import type { DriverOddities } from '../driver.js';

/** The sensors inside AMD's processors. Where both exist, `Tctl` is `Tdie` with an offset. */
export const k10temp: DriverOddities = {
  names: /^(k10temp|zenpower)$/,
  hasNoFans: true,
  offsetInput: { label: 'Tctl', trueLabel: 'Tdie' },
  processorInputs: { package: /^Tdie/, part: /^(Tctl|temp1)$/ },
  protectsItself: { usualCelsius: 95, highestCelsius: 105 },
};
