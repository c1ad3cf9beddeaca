import { integer } from './device.js';
import { FanChip } from './hwmon-chip.js';

const BIOS_PERIOD = 3;

/** dell_smm on a listed model: two fans of three states each, and one write-only mode for both. */
export class DellSmm extends FanChip {
  chip = 'dell_smm';
  parent = `/sys/devices/platform/dell_smm_hwmon${this.slot || ''}`;
  serialises = true;
  hasMode = true;
  biosControl = true;
  states = [1, 1];
  secondsSinceBios = 0;

  get firmwareInCharge() {
    return this.biosControl;
  }

  get speed() {
    return Math.min(255, this.states[0] * 128);
  }

  attributes() {
    const duty = (fan) => ({
      read: () => Math.min(255, this.states[fan] * 128),
      write: (text) => (this.states[fan] = Math.round(integer(text, 0, 255) / 128)),
    });
    const pwm1_enable = { write: (text) => (this.biosControl = integer(text, 1) !== 1) };
    return { fan1_input: this.tachometer, pwm1: duty(0), pwm2: duty(1), ...(this.hasMode && { pwm1_enable }) };
  }

  tick(seconds) {
    this.secondsSinceBios += seconds;
    if (!this.biosControl || this.secondsSinceBios < BIOS_PERIOD) return;
    this.secondsSinceBios = 0;
    const before = this.cooling;
    this.states.fill(this.celsius >= 80 ? 2 : 1);
    if (this.cooling !== before) this.onOutsideWrite(before);
  }

  interfere() {
    this.states[0] = 0;
  }

  reset() {
    this.biosControl = true;
  }
}

/** Most models have no mode, so their BIOS overwrites every duty. */
export class DellSmmWithoutMode extends DellSmm {
  hasMode = false;
  staysWithFirmware = true;
}
