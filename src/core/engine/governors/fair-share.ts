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

    for (const actor of this.actors) {
      const percent = Math.floor((100 * actor.weight) / this.totalWeight);
      actor.state = Math.floor((percent * reached * actor.maxState) / (100 * trips.length));
    }
  }

  protected override inherit(twin: this): void {
    const highestReached = twin.trips[twin.reached - 1]?.trigger ?? -Infinity;
    this.reached = this.trips.filter(({ trigger }) => trigger <= highestReached).length;
  }
}
