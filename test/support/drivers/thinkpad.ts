import { between, integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const [UNREGULATED, MANUAL, FIRMWARE] = [0, 1, 2];

/** thinkpad_acpi: eight levels, reached through hwmon or through /proc/acpi/ibm/fan, and a watchdog. */
export class Thinkpad extends FanChip {
  chip = 'thinkpad';
  parent = '/sys/devices/platform/thinkpad_hwmon';
  /** The module option `fan_control`. */
  controlAllowed = true;
  isFed = true;
  mode = FIRMWARE;
  /** The driver starts at 7, so that manual mode alone never stops the fan. */
  level = 7;
  watchdog = 0;
  secondsUnfed = 0;
  speedReads = 0;

  get firmwareInCharge() {
    return this.mode === FIRMWARE;
  }

  get speed() {
    if (this.mode === UNREGULATED) return 255;
    return this.mode === FIRMWARE ? firmwareDuty(this.celsius) : (this.level * 255) / 7;
  }

  attributes() {
    return {
      temp1_input: { read: () => this.reading },
      temp2_input: { read: () => refuse('ENXIO') },
      fan1_input: this.tachometer,
      pwm1: { read: () => Math.floor((this.level * 255) / 7), write: (text) => this.setDuty(integer(text, 0, 255)) },
      pwm1_enable: { read: () => this.mode, write: (text) => this.set(integer(text, 0, 2)) },
    };
  }

  directories() {
    const driver = '/sys/bus/platform/drivers/thinkpad_hwmon';
    const fan_watchdog = { fromMemory: true, read: () => this.watchdog, write: (text) => this.setWatchdog(text) };
    const fan = { read: () => this.describe(), write: (text) => this.command(text) };
    const thermal = { read: () => `temperatures:\t${Math.round(this.celsius)} -128 0 0 0 0 0 0` };
    return [
      ...super.directories(),
      { path: this.parent, files: { driver: { link: driver } } },
      { path: driver, files: { fan_watchdog } },
      { path: '/sys/module/thinkpad_acpi/parameters', files: { fan_control: this.controlAllowed ? 'Y' : 'N' } },
      { path: '/proc/acpi/ibm', files: { fan, thermal } },
    ];
  }

  set(mode, level = this.level) {
    if (!this.controlAllowed) refuse('EPERM');
    Object.assign(this, { mode, level, secondsUnfed: 0 });
  }

  setDuty(duty) {
    if (this.mode === MANUAL) this.set(MANUAL, duty >> 5);
  }

  setWatchdog(text) {
    this.set(this.mode);
    this.watchdog = integer(text, 0, 120);
  }

  describe() {
    // A real tachometer never gives the same number for long.
    const rpm = this.speed === 0 ? 0 : Math.round(this.cooling * 4000) + (this.speedReads++ % 17);
    return [
      `status:\t\t${this.speed === 0 ? 'disabled' : 'enabled'}`,
      `speed:\t\t${rpm}`,
      `level:\t\t${['disengaged', this.level, 'auto'][this.mode]}`,
      'commands:\tlevel <level> (<level> is 0-7, auto, disengaged, full-speed)',
    ].join('\n');
  }

  command(text) {
    if (!this.controlAllowed) refuse('EINVAL');
    const [verb, argument] = text.trim().split(' ');
    if (verb === 'watchdog') this.setWatchdog(argument);
    else if (verb !== 'level') refuse('EINVAL');
    else if (argument === 'auto') this.set(FIRMWARE);
    else if (['full-speed', 'disengaged'].includes(argument)) this.set(UNREGULATED);
    else this.set(MANUAL, integer(argument, 0, 7));
  }

  tick(seconds) {
    this.secondsUnfed += seconds;
    const isAtTop = this.mode === MANUAL && this.level === 7;
    if (this.watchdog > 0 && this.secondsUnfed >= this.watchdog && !isAtTop) this.mode = FIRMWARE;
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes);
  }

  interfere() {
    this.mode = FIRMWARE;
  }

  reset() {
    this.mode = FIRMWARE;
  }
}

/** The same fan, driven as thinkfan's users do. */
export class ThinkpadThroughProc extends Thinkpad {
  isRawFile = true;

  declareOutput(name) {
    return `<resource name="${name}" type="sysfs">/proc/acpi/ibm/fan</resource>`;
  }

  valueFor(share) {
    return `level ${between(0, 7, share)}`;
  }
}

/** The same fan, with its mode and its duty as plain files. */
export class ThinkpadAsRawFiles extends Thinkpad {
  isRawFile = true;

  declareOutput(name) {
    return `<resource name="${name}-mode" type="sysfs">${this.paths.hwmon}/pwm1_enable</resource>
      <resource name="${name}" type="sysfs">${this.paths.hwmon}/pwm1</resource>`;
  }

  valuesFor(name, share) {
    return `<value resource="${name}-mode">${MANUAL}</value>${super.valuesFor(name, share)}`;
  }
}

export class ThinkpadWithoutFanControl extends Thinkpad {
  controlAllowed = false;
  staysWithFirmware = true;
}
