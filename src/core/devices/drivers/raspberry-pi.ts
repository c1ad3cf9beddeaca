import type { DriverOddities } from '../driver.js';

/** The chip of a Raspberry Pi's firmware, which slows the processor from 80 °C. */
export const raspberryPi: DriverOddities = {
  names: /^rpi_volt$/,
  protectsItself: { usualCelsius: 80, highestCelsius: 80 },
};
