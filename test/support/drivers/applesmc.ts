import { between, Device, integer } from './device.js';
import { firmwareDuty } from './hwmon-chip.js';

const [SLOWEST, FASTEST] = [1200, 6000];

/** applesmc has no pwm: it takes a speed in RPM, and keeps its files in the parent device. */
export class AppleSmc extends Device {
  role = 'fan';
  isRawFile = true;
  parent = '/sys/devices/platform/applesmc.768';
  serialises = true;
  manual = 0;
  target = SLOWEST;

  get firmwareInCharge() {
    return !this.manual;
  }

  get rpm() {
    return this.manual ? Math.min(FASTEST, this.target) : between(0, FASTEST, firmwareDuty(this.celsius) / 255);
  }

  get cooling() {
    return this.rpm / FASTEST;
  }

  directories() {
    const files = {
      name: 'applesmc',
      temp1_input: { read: () => this.reading },
      fan1_min: { read: () => SLOWEST },
      fan1_max: { read: () => FASTEST },
      fan1_input: { read: () => this.rpm },
      fan1_manual: { read: () => this.manual, write: (text) => (this.manual = integer(text) ? 1 : 0) },
      fan1_output: { read: () => this.target, write: (text) => (this.target = integer(text, 0, 16383)) },
    };
    return [
      { path: this.parent, files },
      { numbered: 'hwmon', parent: this.parent, files: {} },
    ];
  }

  tick() {
    if (!this.manual) this.target = this.rpm;
  }

  declareSensor(name, attributes) {
    return `<resource name="${name}" type="hwmon" chip="applesmc" channel="temp1" ${attributes}/>`;
  }

  declareOutput(name) {
    return `<resource name="${name}-manual" type="sysfs">${this.parent}/fan1_manual</resource>
      <resource name="${name}" type="sysfs">${this.parent}/fan1_output</resource>`;
  }

  valueFor(share) {
    return between(2000, FASTEST, share);
  }

  valuesFor(name, share) {
    return `<value resource="${name}-manual">1</value>${super.valuesFor(name, share)}`;
  }

  interfere() {
    this.manual = 0;
  }

  reset() {
    this.manual = 0;
  }
}

/** The same fan as a `pwm` resource. */
export class AppleSmcAsPwm extends AppleSmc {
  isRawFile = false;
  valuesFor = Device.prototype.valuesFor;

  declareOutput(name) {
    return `<resource name="${name}" type="pwm" chip="applesmc" channel="pwm1"/>`;
  }

  valueFor(share) {
    return between(40, 255, share);
  }
}

/** Both switches are bits of one mask, which a write reads when it starts and stores when it ends. */
export class AppleSmcWithTwoFans extends AppleSmcAsPwm {
  serialises = false;
  second = { manual: 0, target: SLOWEST };

  directories() {
    const [{ path, files }, ...others] = super.directories();
    const fans = [this, this.second];
    const manual = (fan) => ({
      read: () => fan.manual,
      atStart: () => fans.map((each) => each.manual),
      write(text, mask) {
        fans.forEach((each, index) => (each.manual = mask[index]));
        fan.manual = integer(text) ? 1 : 0;
      },
    });
    const more = {
      fan1_manual: manual(this),
      fan2_manual: manual(this.second),
      fan2_min: { read: () => 2000 },
      fan2_max: { read: () => 4550 },
      fan2_output: { read: () => this.second.target, write: (text) => (this.second.target = integer(text, 0, 16383)) },
    };
    return [{ path, files: { ...files, ...more } }, ...others];
  }
}
