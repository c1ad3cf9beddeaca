import type { DriverOddities } from '../driver.js';

/** A ThinkPad's embedded controller. Its fan has eight levels. */
export const thinkpad: DriverOddities = {
  names: /^thinkpad$/,
  dutyReadBack: (duty) => Math.floor(((duty >> 5) * 255) / 7),
  coolsProcessor: true,
  processorInputs: { nearby: /^temp1$/i },
  fanControlOption: {
    module: 'thinkpad_acpi',
    option: 'fan_control=1',
    file: '/sys/module/thinkpad_acpi/parameters/fan_control',
  },
};
