import { between } from './device.js';
import { PwmFan } from './pwmfan.js';
import { StepWise } from './step-wise.js';
import { CRITICAL_TRIP, Zone } from './thermal-zone.js';

const FAN_TRIPS = [50, 60, 67.5, 75].map((celsius, index) => ({
  type: 'active',
  celsius,
  hysteresis: 5,
  lower: index + 1,
  upper: index + 1,
}));

/** A pwm-fan that the kernel's step_wise drives too, with one fixed state for each trip. */
export class RaspberryPi5 extends PwmFan {
  speed = 0;
  state = 0;
  zone = new Zone(this, 'cpu-thermal', [CRITICAL_TRIP, ...FAN_TRIPS]);
  governor = new StepWise(this.zone, this);

  get kernelDemand() {
    return this.dutyOfState[this.governor.wantedState] / 255;
  }

  directories() {
    return [...super.directories(), this.zone.directory(this.governor.files())];
  }

  tick() {
    this.governor.poll();
  }

  declareSensor(name, attributes) {
    return this.zone.resource(name, attributes);
  }

  interfere() {
    this.setDuty(0);
  }

  reset() {
    super.reset();
    this.governor.reset();
  }
}

/** The same fan, driven through its cooling device. */
export class RaspberryPi5CoolingDevice extends RaspberryPi5 {
  mostCoolingAsked = 250 / 255;

  declareOutput(name) {
    return `<resource name="${name}" type="cooling-device" device="pwm-fan"/>`;
  }

  valueFor(share) {
    return between(0, this.maxState, share);
  }

  get cooling() {
    // Through the cooling device, nobody can ask for more than its last state.
    return Math.min(this.speed, this.dutyOfState.at(-1)) / 255;
  }

  raise() {
    this.setState(this.maxState);
  }
}
