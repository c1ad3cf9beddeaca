import { integer } from './device.js';
import { FanChip } from './hwmon-chip.js';

/** A fan controller with a duty and nothing else: no mode, no firmware. It powers up with the fan standing. */
export class ManualFan extends FanChip {
  chip = 'emc2305';
  parent = `/sys/devices/platform/soc/fe804000.i2c/i2c-1/1-002${this.slot}`;
  speed = 0;

  attributes() {
    const pwm1 = { read: () => this.speed, write: (text) => (this.speed = integer(text, 0, 255)) };
    return { fan1_input: this.tachometer, pwm1 };
  }

  interfere() {
    this.speed = 0;
  }

  reset() {
    this.speed = 0;
  }
}

/** The same behind a transistor that turns the signal round, so that the fan stands at 255. */
export class InvertedManualFan extends ManualFan {
  settings = 'inverted="true"';

  attributes() {
    const pwm1 = { read: () => 255 - this.speed, write: (text) => (this.speed = 255 - integer(text, 0, 255)) };
    return { ...super.attributes(), pwm1 };
  }
}
