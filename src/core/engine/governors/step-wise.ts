import { type GovernorOf, PeriodicGovernor } from './periodic.js';
import { isEngaged } from './trip.js';

/** Linux 6.12's `step_wise`: while the trip is engaged, one state up or down with the trend. */
export class StepWise extends PeriodicGovernor<GovernorOf<'step-wise'>> {
  private engaged = false;
  private previous = NaN;

  protected step(reading: number, elapsed: number): void {
    const trend = reading - this.previous;
    const first = Number.isNaN(elapsed) || Number.isNaN(trend);
    this.previous = reading;
    this.engaged = isEngaged(this.settings, this.engaged, reading);

    for (const actor of this.actors) {
      // The kernel steps from the device's real state, which another voter may have raised. A level that is only
      // held does not count, or each small rise would climb from it and it would never fall.
      const actual = actor.control.demand === null ? actor.state : actor.stateAt(actor.control.demand);
      if (!this.engaged) {
        if (first || trend < 0) actor.state = 0;
      } else if (first || trend > 0) {
        actor.state = Math.min(actual + 1, actor.maxState);
      } else if (trend < 0) {
        actor.state = Math.min(Math.max(actual - 1, 1), actor.maxState);
      }
    }
  }

  protected override carryOnFromStates(): void {
    this.engaged = true;
  }

  protected override inherit(twin: this): void {
    // The kernel's trip never moves. One that a reload has moved would otherwise wait for a trend to act on it.
    const { trigger, clear } = twin.settings;
    if (trigger === this.settings.trigger && clear === this.settings.clear) this.previous = twin.previous;
    this.engaged = twin.engaged;
  }
}
