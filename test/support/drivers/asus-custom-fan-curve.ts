import { integer } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const TEMPERATURES = [30, 40, 50, 60, 70, 80, 90, 100];

/** Mode 1 looks like manual mode, but only tells the firmware to follow the stored curve. There is no `pwm1`. */
export class AsusCustomFanCurve extends FanChip {
  chip = 'asus_custom_fan_curve';
  parent = `/sys/devices/platform/asus-nb-wmi${this.slot || ''}`;
  staysWithFirmware = true;
  stored = TEMPERATURES.map(firmwareDuty);
  applied = undefined;

  get firmwareInCharge() {
    return this.applied === undefined;
  }

  get speed() {
    const point = TEMPERATURES.findLastIndex((temperature) => temperature <= this.celsius);
    return this.applied?.[Math.max(0, point)] ?? firmwareDuty(this.celsius);
  }

  attributes() {
    const files = { pwm1_enable: { read: () => (this.applied ? 1 : 2), write: (text) => this.setMode(text) } };
    TEMPERATURES.forEach((temperature, point) => {
      files[`pwm1_auto_point${point + 1}_temp`] = { read: () => temperature };
      files[`pwm1_auto_point${point + 1}_pwm`] = {
        read: () => this.stored[point],
        write: (text) => (this.stored[point] = integer(text, 0, 255)),
      };
    });
    return files;
  }

  setMode(text) {
    const mode = integer(text, 1, 3);
    if (mode === 3) this.stored = TEMPERATURES.map(firmwareDuty);
    this.applied = mode === 1 ? [...this.stored] : undefined;
  }
}
