import { CoolingDevice } from './cooling-device.js';
import { StepWise } from './step-wise.js';
import { CRITICAL_TRIP, Zone } from './thermal-zone.js';

/** A CPU's cooling device, which the kernel's step_wise drives too from a passive trip. */
export class KernelThrottle extends CoolingDevice {
  type = 'cpufreq-cpu4';
  role = 'throttle';
  maxState = 7;
  /** A config for such a machine leaves the deepest states to the kernel. */
  mostCoolingAsked = 4 / 7;
  zone = new Zone(this, 'bigcore-thermal', [
    { type: 'passive', celsius: 80, hysteresis: 2, lower: 0, upper: this.maxState },
    CRITICAL_TRIP,
  ]);
  governor = new StepWise(this.zone, this);

  get kernelDemand() {
    return this.governor.wantedState / this.maxState;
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

  valueFor(share) {
    return Math.round(share * this.mostCoolingAsked * this.maxState);
  }

  reset() {
    super.reset();
    this.governor.reset();
  }
}
