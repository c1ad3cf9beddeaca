import type { ActorState } from '../actor.js';

/** An actor of weight 0 is used only after all the others. */
const LEAST_WEIGHT = 1e-9;

/**
 * Several actors as one. At rung 0 they are all at state 0, and each rung takes one of them a state further. Each
 * advances in proportion to its weight, and all are at their last state on the last rung.
 */
export class Ladder {
  readonly last: number;
  /** At each rung, the sum of the actors' shares. It is 1 at rung 0, and falls. */
  readonly heat: Float64Array;
  rung = 0;
  /** The actor that moves between each rung and the next. */
  private readonly movers: ActorState[];

  /** `shares` has, for each actor and each of its states, its part of the heat. */
  constructor(
    readonly actors: ActorState[],
    private readonly shares: number[][],
  ) {
    const steps = actors.flatMap((actor, slot) =>
      Array.from({ length: actor.maxState }, (_, state) => ({
        actor,
        due: (state + 0.5) / actor.maxState / Math.max(actor.weight, LEAST_WEIGHT),
        saves: shares[slot]![state]! - shares[slot]![state + 1]!,
      })),
    );
    steps.sort((a, b) => a.due - b.due);
    this.last = steps.length;
    this.movers = steps.map(({ actor }) => actor);
    this.heat = new Float64Array(this.last + 1).fill(1);
    steps.forEach(({ saves }, rung) => (this.heat[rung + 1] = this.heat[rung]! - saves));
  }

  /** The same for the levels that are in force, which another voter or a `hold` may keep above its own. */
  get heatInForce(): number {
    let heat = 1;
    for (let slot = 0; slot < this.actors.length; slot++) {
      const actor = this.actors[slot]!;
      const { level } = actor.control;
      const state = level === null || level === actor.voteFor(actor.state) ? actor.state : actor.stateAt(level);
      heat -= this.shares[slot]![0]! - this.shares[slot]![state]!;
    }
    return heat;
  }

  moveTo(rung: number): void {
    while (this.rung < rung) this.movers[this.rung++]!.state++;
    while (this.rung > rung) this.movers[--this.rung]!.state--;
  }

  /** The states were set from outside. It goes to the lowest rung that gives every actor at least its state. */
  catchUp(): void {
    const { actors, movers } = this;
    let rung = 0;
    for (let index = 0; index < movers.length; index++) if (movers[index]!.state-- > 0) rung = index + 1;
    for (let slot = 0; slot < actors.length; slot++) actors[slot]!.state = 0;
    this.rung = 0;
    this.moveTo(rung);
  }
}
