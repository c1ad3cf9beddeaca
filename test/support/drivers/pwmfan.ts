import { coolingDeviceDirectory } from './cooling-device.js';
import { integer } from './device.js';
import { FanChip } from './hwmon-chip.js';

/** pwm-fan: mode 0 is off, 1 to 3 are all manual, and a cooling device drives the same output. */
export class PwmFan extends FanChip {
  chip = 'pwmfan';
  parent = `/sys/devices/platform/cooling_fan${this.slot || ''}`;
  dutyOfState = [0, 75, 125, 175, 250];
  maxState = 4;
  mode = 1;
  speed = 255;
  state = 4;

  attributes() {
    return {
      fan1_input: this.tachometer,
      pwm1: { read: () => this.speed, write: (text) => this.setDuty(integer(text, 0, 255)) },
      pwm1_enable: { read: () => this.mode, write: (text) => this.setMode(integer(text, 0, 3)) },
    };
  }

  directories() {
    return [...super.directories(), coolingDeviceDirectory(this, 'pwm-fan')];
  }

  setDuty(duty) {
    if (this.mode !== 0) this.speed = duty;
    this.state = this.dutyOfState.findLastIndex((each) => each <= duty);
  }

  setMode(mode) {
    if (mode === 0) this.setDuty(0);
    this.mode = mode;
  }

  setState(state) {
    if (state !== this.state) this.setDuty(this.dutyOfState[state]);
  }

  interfere() {
    this.setMode(0);
  }

  reset() {
    this.mode = 1;
    this.setDuty(255);
  }
}
