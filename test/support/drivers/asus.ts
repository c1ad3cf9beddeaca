import { clamp, integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const [FULL, MANUAL, AUTOMATIC] = [0, 1, 2];

/** asus-wmi on most laptops: no duty, only full speed or automatic. The mode that it shows is the last one written. */
export class Asus extends FanChip {
  chip = 'asus';
  parent = `/sys/devices/platform/asus-nb-wmi${this.slot || ''}`;
  isRawFile = true;
  offeredModes = [FULL, AUTOMATIC];
  mode = AUTOMATIC;
  cachedMode = AUTOMATIC;
  customCurveIsOn = false;

  get firmwareInCharge() {
    return this.mode === AUTOMATIC;
  }

  /** Level 0 leaves the fan to firmware, whose speed is no demand of the daemon's. */
  get speed() {
    return this.mode === FULL ? 255 : 70;
  }

  attributes() {
    const pwm1_enable = { read: () => this.cachedMode, write: (text) => this.setMode(integer(text)) };
    return { fan1_input: this.tachometer, fan1_label: 'cpu_fan', pwm1_enable };
  }

  setMode(mode) {
    if (!this.offeredModes.includes(mode)) refuse('EINVAL');
    this.cachedMode = mode;
    this.customCurveIsOn = false;
    // Manual mode begins only with a duty.
    if (mode !== MANUAL) this.mode = mode;
  }

  declareOutput(name) {
    return `<resource name="${name}" type="sysfs">${this.paths.hwmon}/pwm1_enable</resource>`;
  }

  valueFor(share) {
    return share < 0.5 ? AUTOMATIC : FULL;
  }

  reset() {
    this.mode = this.cachedMode = AUTOMATIC;
  }
}

/** Old laptops take a duty, and report success even when the firmware has refused it. */
export class OldAsus extends Asus {
  isRawFile = false;
  offeredModes = [MANUAL, AUTOMATIC];
  firmwareRefuses = false;
  duty = 85;

  get speed() {
    return this.mode === MANUAL ? this.duty : firmwareDuty(this.celsius);
  }

  attributes() {
    return { ...super.attributes(), pwm1: { read: () => this.duty, write: (text) => this.setDuty(integer(text)) } };
  }

  setDuty(duty) {
    if (!this.firmwareRefuses) Object.assign(this, { duty: clamp(duty, 0, 255), mode: MANUAL, cachedMode: MANUAL });
  }

  declareOutput = FanChip.prototype.declareOutput;
  valueFor = FanChip.prototype.valueFor;

  interfere() {
    this.setMode(AUTOMATIC);
  }
}

/** The two modes as a `pwm` resource. */
export class AsusAsPwm extends Asus {
  isRawFile = false;
  channel = 'pwm1_enable';
  declareOutput = FanChip.prototype.declareOutput;

  valueFor(share) {
    return share < 0.5 ? 0 : 255;
  }
}
