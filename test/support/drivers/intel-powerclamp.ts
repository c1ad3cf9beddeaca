import { CoolingDevice } from './cooling-device.js';
import { between } from './device.js';

const MOST_IDLE_PERCENT = 49;

/** Its state is the percentage of forced idle time. It offers 100, and silently cuts a write to 49. */
export class IntelPowerclamp extends CoolingDevice {
  type = 'intel_powerclamp';
  role = 'throttle';
  maxState = 100;

  get cooling() {
    return this.state / MOST_IDLE_PERCENT;
  }

  setState(state) {
    this.state = Math.min(state, MOST_IDLE_PERCENT);
  }

  valueFor(share) {
    return between(0, 50, share);
  }

  leaveThrottled() {
    this.state = 25;
  }
}
