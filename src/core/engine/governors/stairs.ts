import type { ActorState } from './actor.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';

/** The floor, level 0, is below the first step. */
const FLOOR = -1;

/**
 * Steps that are taken in order, from the level that is being voted, whoever voted it. So several of these on one control
 * go up when any sensor is hot, and down only when all are cool.
 */
export class Stairs extends PeriodicGovernor<GovernorOf<'stairs'>> {
  /** As thresholds do. The period only bounds how late it learns of another's vote. */
  protected override readonly followsEveryReading = true;
  /** Lowest first. A limit that the config leaves out is Infinity, which no reading reaches. */
  private readonly steps: { level: number; trigger: number; clear: number }[];

  constructor(settings: GovernorOf<'stairs'>, actors: ActorState[]) {
    super(settings, actors);
    this.steps = settings.steps
      .map(({ level, trigger = Infinity, clear = trigger }) => ({ level, trigger, clear: Math.min(clear, trigger) }))
      .sort((a, b) => a.level - b.level);
  }

  protected step(reading: number, elapsed: number): void {
    const { steps } = this;
    for (let slot = 0; slot < this.actors.length; slot++) {
      const actor = this.actors[slot]!;
      // Before the first vote nothing is known, and the machine may just have been as hot as it gets.
      const voted = actor.control.demand ?? Infinity;
      // Its own state has followed a reload that renumbered the levels, but says nothing after a time without readings.
      const from = Number.isNaN(elapsed) ? voted : Math.max(voted, actor.voteFor(actor.state));
      let at = steps.length - 1;
      while (at > FLOOR && steps[at]!.level > from) at--;
      while (at + 1 < steps.length && reading >= steps[at + 1]!.trigger) at++;
      while (at > FLOOR && reading < steps[at]!.clear) at--;
      actor.state = at === FLOOR ? 0 : actor.stateAt(steps[at]!.level);
    }
  }
}
