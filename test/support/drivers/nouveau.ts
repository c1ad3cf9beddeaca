import { between, clamp, integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const [MANUAL, AUTOMATIC] = [1, 2];
const [LOWEST_PERCENT, ENODEV] = [20, -19];

/** nouveau counts in percent. Its mode 0 is "unmanaged", which leaves the fan at its last duty. */
export class Nouveau extends FanChip {
  chip = 'nouveau';
  parent = `/sys/devices/pci0000:00/0000:00:03.0/0000:1${this.slot}:00.0`;
  mode = AUTOMATIC;
  percent = 30;
  isPoweredOff = false;

  get firmwareInCharge() {
    return this.mode === AUTOMATIC;
  }

  get speed() {
    return (this.percent * 255) / 100;
  }

  get sentinels() {
    return [ENODEV, ...super.sentinels];
  }

  attributes() {
    const powered = (read) => () => (this.isPoweredOff ? refuse('EINVAL') : read());
    return {
      temp1_input: { read: powered(() => this.reading) },
      pwm1_min: { read: () => LOWEST_PERCENT },
      pwm1_max: { read: () => 100 },
      pwm1: { read: powered(() => this.percent), write: (text) => this.setDuty(integer(text)) },
      pwm1_enable: { read: () => this.mode, write: (text) => (this.mode = integer(text, 0, 2)) },
    };
  }

  setDuty(percent) {
    if (this.mode !== MANUAL) refuse('EINVAL');
    this.percent = clamp(percent, LOWEST_PERCENT, 100);
  }

  tick() {
    if (this.mode === AUTOMATIC) this.percent = between(0, 100, firmwareDuty(this.celsius) / 255);
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes);
  }

  valueFor(share) {
    return between(30, 100, share);
  }

  interfere() {
    this.mode = AUTOMATIC;
  }

  reset() {
    this.mode = AUTOMATIC;
  }
}
