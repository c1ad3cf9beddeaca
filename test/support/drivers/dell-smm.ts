import { integer, refuse } from './device.js';
import { FanChip } from './hwmon-chip.js';

const BIOS_PERIOD = 3;
const AUTOMATIC = 3;

/** dell_smm on a listed model: two fans of three states each, and one write-only mode for both. */
export class DellSmm extends FanChip {
  chip = 'dell_smm';
  parent = `/sys/devices/platform/dell_smm_hwmon${this.slot || ''}`;
  serialises = true;
  hasMode = true;
  biosControl = true;
  states = [1, 1];
  /** The one that the config drives. */
  fan = 0;
  secondsSinceBios = 0;

  get firmwareInCharge() {
    return this.biosControl;
  }

  get speed() {
    return Math.min(255, this.states[this.fan] * 128);
  }

  attributes() {
    const duty = (fan) => ({
      read: () => Math.min(255, this.states[fan] * 128),
      write: (text) => (this.states[fan] = Math.round(integer(text, 0, 255) / 128)),
    });
    const pwm1_enable = { write: (text) => (this.biosControl = integer(text, 1) !== 1) };
    const speeds = [0, 1].map((fan) => [`fan${fan + 1}_input`, { read: () => Math.min(2, this.states[fan]) * 2400 }]);
    return { ...Object.fromEntries(speeds), pwm1: duty(0), pwm2: duty(1), ...(this.hasMode && { pwm1_enable }) };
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
    this.states[this.fan] = 0;
  }

  reset() {
    this.biosControl = true;
  }
}

/** The second fan has no mode file of its own. */
export class DellSmmSecondFan extends DellSmm {
  channel = 'pwm2';
  fan = 1;
}

/** On later kernels a model that is not listed has a readable mode for each fan, which is the BIOS's state 3. */
export class DellSmmWithOwnModes extends DellSmm {
  states = [AUTOMATIC, AUTOMATIC];

  get firmwareInCharge() {
    return this.states[0] === AUTOMATIC;
  }

  get speed() {
    return this.firmwareInCharge ? (this.celsius >= 80 ? 255 : 128) : super.speed;
  }

  attributes() {
    const files = super.attributes();
    for (const fan of [0, 1]) {
      const { read, write } = files[`pwm${fan + 1}`];
      files[`pwm${fan + 1}`] = { read: () => (this.states[fan] === AUTOMATIC ? refuse('ENODATA') : read()), write };
      files[`pwm${fan + 1}_enable`] = {
        read: () => (this.states[fan] === AUTOMATIC ? 2 : 1),
        write: (text) => (this.states[fan] = integer(text, 1, 2) === 1 ? 2 : AUTOMATIC),
      };
    }
    return files;
  }

  tick() {}

  /** As on other chips, a duty from outside does not take the fan from its firmware before the daemon has. */
  interfere() {
    if (!this.firmwareInCharge) super.interfere();
  }

  reset() {
    this.states.fill(AUTOMATIC);
  }
}

/** Most models have no mode, so their BIOS overwrites every duty. */
export class DellSmmWithoutMode extends DellSmm {
  hasMode = false;
  staysWithFirmware = true;
}
