import type { CurvePoint } from '../../config/types.js';
import type { ActorState } from './actor.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';

const DEFAULT_HYSTERESIS_CELSIUS = 2;

/** In the sensor's own unit. */
export function curveHysteresis({ hysteresis }: GovernorOf<'curve'>, perDegree: number): number {
  return Math.max(0, hysteresis ?? DEFAULT_HYSTERESIS_CELSIUS * perDegree);
}

/** A fan curve. It follows a rise at once, and a fall only once the reading is `hysteresis` lower. */
export class Curve extends PeriodicGovernor<GovernorOf<'curve'>> {
  protected override readonly followsEveryReading: boolean;
  private readonly points: CurvePoint[];
  private readonly hysteresis: number;

  constructor(settings: GovernorOf<'curve'>, actors: ActorState[], perDegree: number) {
    super(settings, actors);
    this.followsEveryReading = settings.everyReading ?? false;
    this.points = settings.points.toSorted((a, b) => a.at - b.at);
    this.hysteresis = curveHysteresis(settings, perDegree);
    const highest = this.points.reduce((level, point) => Math.max(level, point.level), 0);
    this.protectiveVotes.set(actors.map((actor) => actor.voteFor(nearestState(actor, highest))));
  }

  protected step(reading: number): void {
    const rising = this.levelAt(reading);
    const falling = this.levelAt(reading + this.hysteresis);
    for (const actor of this.actors) {
      actor.state = Math.max(nearestState(actor, rising), Math.min(actor.state, nearestState(actor, falling)));
    }
  }

  private levelAt(reading: number): number {
    const { points } = this;
    let above = 0;
    while (above < points.length && points[above]!.at <= reading) above++;
    if (above === 0) return points[0]!.level;
    const low = points[above - 1]!;
    if (above === points.length) return low.level;
    const high = points[above]!;
    return low.level + ((high.level - low.level) * (reading - low.at)) / (high.at - low.at);
  }
}

/** Halfway between two levels counts as the higher. */
function nearestState(actor: ActorState, level: number): number {
  const below = actor.stateAt(level);
  if (below === actor.maxState) return below;
  return level - actor.levels[below]! >= actor.levels[below + 1]! - level ? below + 1 : below;
}
