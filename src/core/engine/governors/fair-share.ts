import { ActorState } from './actor.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';
import { isEngaged } from './trip.js';

/** Linux 6.1's `fair_share`: cooling in proportion to the trips reached and to each actor's weight. */
export class FairShare extends PeriodicGovernor<GovernorOf<'fair-share'>> {
  private readonly trips = this.settings.trips.toSorted((a, b) => a.trigger - b.trigger);
  private readonly totalWeight = this.actors.reduce((sum, { weight }) => sum + weight, 0);
  private reached = 0;

  protected step(reading: number): void {
    const { trips } = this;
    let reached = 0;
    while (reached < trips.length && isEngaged(trips[reached]!, reached < this.reached, reading)) reached++;
    this.reached = reached;

    for (const actor of this.actors) actor.state = this.stateFor(actor, reached);
  }

  private stateFor({ weight, maxState }: ActorState, reached: number): number {
    const percent = Math.floor((100 * weight) / this.totalWeight);
    return Math.floor((percent * reached * maxState) / (100 * this.trips.length));
  }

  protected override carryOnFromStates(): void {
    const isTooFew = () => this.actors.some((actor) => this.stateFor(actor, this.reached) < actor.state);
    while (this.reached < this.trips.length && isTooFew()) this.reached++;
  }

  protected override inherit(twin: this): void {
    const highestReached = twin.trips[twin.reached - 1]?.trigger ?? -Infinity;
    this.reached = this.trips.filter(({ trigger }) => trigger <= highestReached).length;
  }
}
