import { clamp } from './device.js';

/**
 * Linux 6.12's step_wise, with one cooling device. It writes only when one of its own targets changes, so whatever
 * someone else writes stays until then. A trip that is bound to the device has the states `lower` and `upper`.
 */
export class StepWise {
  previousTemperature = undefined;

  constructor(zone, device) {
    Object.assign(this, { zone, device });
    this.bindings = zone.trips.flatMap((trip, index) =>
      trip.upper === undefined ? [] : { ...trip, index, engaged: false, target: undefined },
    );
  }

  /** The state that it believes the device to be in. */
  get wantedState() {
    return Math.max(0, ...this.bindings.map(({ target }) => target ?? 0));
  }

  /** The zone's files that show the bindings. */
  files() {
    const entries = this.bindings.flatMap(({ index }, number) => [
      [`cdev${number}`, { link: () => this.device.paths.cooling_device }],
      [`cdev${number}_trip_point`, index],
      [`cdev${number}_weight`, 0],
    ]);
    return Object.fromEntries(entries);
  }

  poll() {
    const { zone, device } = this;
    if (zone.mode !== 'enabled' || zone.policy !== 'step_wise') return;
    const { temperature } = zone;
    const isFirst = this.previousTemperature === undefined;
    const trend = isFirst ? 1 : Math.sign(temperature - this.previousTemperature);
    this.previousTemperature = temperature;

    let changed = isFirst;
    for (const binding of this.bindings) {
      binding.engaged = temperature >= (binding.celsius - (binding.engaged ? binding.hysteresis : 0)) * 1000;
      const target = this.nextTarget(binding, trend);
      changed ||= target !== binding.target;
      binding.target = target;
    }
    if (!changed) return;
    const before = device.cooling;
    device.setState(this.wantedState);
    device.onOutsideWrite(before);
  }

  nextTarget({ engaged, target, lower, upper }, trend) {
    const { state } = this.device;
    if (trend === 0) return target;
    if (!engaged) return trend < 0 ? undefined : target;
    return trend > 0 ? clamp(state + 1, lower, upper) : clamp(state - 1, Math.min(lower + 1, upper), upper);
  }

  /** After a sleep, or when the device is bound again, the kernel starts afresh. */
  reset() {
    this.previousTemperature = undefined;
    for (const binding of this.bindings) Object.assign(binding, { engaged: false, target: undefined });
  }
}
