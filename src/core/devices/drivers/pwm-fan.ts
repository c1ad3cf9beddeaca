import type { DriverOddities } from '../driver.js';

/** The fan of a single-board computer. It has three manual modes, and no automatic one. */
export const pwmFanDriver: DriverOddities = {
  names: /^pwmfan$/,
  misnomer: { written: /^pwm[-_]fan$/, chip: 'pwmfan' },
  isManualMode: (mode) => mode >= 1,
  modeZero: 'off',
  coolingDeviceOfFan: 'pwm-fan',
  coolsProcessor: true,
};
