import type { DriverOddities } from '../driver.js';

/** The chip of a Raspberry Pi's firmware, which starts to slow the processor at 80 °C and holds it under 85 °C. */
export const raspberryPi: DriverOddities = {
  names: /^rpi_volt$/,
  protectsItself: { usualCelsius: 80, highestCelsius: 85 },
};
