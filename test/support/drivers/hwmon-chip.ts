import { between, clamp, Device } from './device.js';

/** The duty that a firmware picks: quiet, but never a standing fan. */
export const firmwareDuty = (celsius) => clamp(Math.round(70 + (celsius - 40) * 3), 70, 255);

/** A device of the hwmon class. It states its `chip`, its `parent` in the device tree and its `attributes()`. */
export class HwmonChip extends Device {
  directories() {
    return [{ numbered: 'hwmon', parent: this.parent, files: { name: this.chip, ...this.attributes() } }];
  }

  hwmonResource(name, attributes, input = 'channel="temp1"') {
    return `<resource name="${name}" type="hwmon" chip="${this.chip}" ${input} ${attributes}/>`;
  }
}

/** A chip with a fan on its `channel`. It states its `speed`, from 0 to 255. */
export class FanChip extends HwmonChip {
  role = 'fan';
  channel = 'pwm1';
  /** More attributes for its resource. */
  settings = '';

  get cooling() {
    return this.speed / 255;
  }

  get tachometer() {
    return { read: () => Math.round(this.cooling * 2400) };
  }

  declareOutput(name) {
    return `<resource name="${name}" type="pwm" chip="${this.chip}" channel="${this.channel}" ${this.settings}/>`;
  }

  valueFor(share) {
    return between(80, 255, share);
  }
}
