import type { DriverOddities } from '../driver.js';

/** The curves that an ASUS laptop's firmware can follow. Mode 1 applies the stored one, and is no manual mode. */
export const asusCustomFanCurve: DriverOddities = {
  names: /^asus_custom_fan_curve$/,
  automaticMode: 2,
  isManualMode: () => false,
  fanObstacle: (_sysfs, _directory, channel) => ({
    reason: `the chip has no ${channel}, only a curve for the firmware to follow`,
    remedy: 'Set the curve with a tool such as asusctl, and let this config limit the heat.',
  }),
};
