import { integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

/** A newer it87 chip. Its duty register is also where the automatic curve starts. */
export class It87 extends FanChip {
  chip = 'it8622';
  parent = `/sys/devices/platform/it87.${2608 + this.slot * 16}`;
  tripsAscend = true;
  automatic = true;
  duty = 70;

  get firmwareInCharge() {
    return this.automatic;
  }

  get speed() {
    return this.automatic ? Math.max(this.duty, firmwareDuty(this.celsius)) : this.duty;
  }

  get mode() {
    return this.automatic ? 2 : this.duty === 255 ? 0 : 1;
  }

  attributes() {
    return {
      fan1_input: this.tachometer,
      pwm1: { read: () => this.duty, write: (text) => this.setDuty(integer(text, 0, 255)) },
      pwm1_enable: { read: () => this.mode, write: (text) => this.setMode(integer(text, 0, 2)) },
    };
  }

  setDuty(duty) {
    if (this.automatic) refuse('EBUSY');
    this.duty = duty;
  }

  setMode(mode) {
    if (mode === 2 && !this.tripsAscend) refuse('EINVAL');
    this.automatic = mode === 2;
    if (mode === 0) this.duty = 255;
  }

  interfere() {
    this.reset();
  }

  reset() {
    Object.assign(this, { automatic: true, duty: 70 });
  }
}

/** An old chip has seven bits of duty, a real mode 0, and keeps a duty for later while it is automatic. */
export class OldIt87 extends It87 {
  chip = 'it8712';
  parent = `/sys/devices/platform/it87.${656 + this.slot * 16}`;
  switchedOn = false;

  get speed() {
    if (this.switchedOn) return 255;
    return this.automatic ? firmwareDuty(this.celsius) : (this.duty * 255) / 254;
  }

  get mode() {
    return this.switchedOn ? 0 : this.automatic ? 2 : 1;
  }

  get firmwareInCharge() {
    return this.mode === 2;
  }

  setDuty(duty) {
    this.duty = duty & ~1;
  }

  setMode(mode) {
    if (mode !== 0) super.setMode(mode);
    this.switchedOn = mode === 0;
  }

  reset() {
    super.reset();
    this.switchedOn = false;
  }
}
