import { type GovernorOf, PeriodicGovernor } from './periodic.js';
import { isEngaged } from './trip.js';

/** Linux 6.12's `bang_bang`: on or off. */
export class BangBang extends PeriodicGovernor<GovernorOf<'bang-bang'>> {
  private engaged = false;

  protected step(reading: number): void {
    this.engaged = isEngaged(this.settings, this.engaged, reading);
    for (const actor of this.actors) actor.state = this.engaged ? 1 : 0;
  }

  protected override carryOnFromStates(): void {
    this.engaged = true;
  }

  protected override inherit(twin: this): void {
    this.engaged = twin.engaged;
  }
}
