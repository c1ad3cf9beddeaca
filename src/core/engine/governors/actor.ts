import type { Actor } from '../../config/types.js';
import { NO_VOTE } from '../ballot.js';
import type { ControlState } from '../control.js';

/** A control as a governor sees it: states from 0 (no cooling) to `maxState`, like a kernel cooling device. */
export class ActorState {
  /** The level of each state. They end before the first that halts, which a higher vote would outrank. */
  readonly levels: number[];
  readonly maxState: number;
  /** The state that the governor asks for. */
  state = 0;

  constructor(
    readonly actor: Actor,
    readonly control: ControlState,
    readonly weight: number,
  ) {
    const levels = [0, ...control.levels.map(({ level }) => level).filter((level) => level > 0)];
    const firstHalt = levels.findIndex((level) => control.halts(level));
    this.levels = firstHalt < 0 ? levels : levels.slice(0, firstHalt);
    this.maxState = Math.max(0, this.levels.length - 1);
  }

  voteFor(state: number): number {
    return this.levels[Math.min(state, this.maxState)] ?? NO_VOTE;
  }

  /** The highest state whose level is no higher than `level`. */
  stateAt(level: number): number {
    let state = this.maxState;
    while (state > 0 && this.levels[state]! > level) state--;
    return state;
  }
}

/** Of two actors with one control, the first counts. As in the kernel, weights that are all 0 count as equal. */
export function resolveActors(actors: Actor[], controlByName: ReadonlyMap<string, ControlState>): ActorState[] {
  const byControl = new Map<ControlState, Actor>();
  for (const actor of actors) {
    const control = controlByName.get(actor.control);
    if (control && !byControl.has(control)) byControl.set(control, actor);
  }
  const weighted = [...byControl.values()].some(({ weight }) => weight > 0);
  return [...byControl].map(([control, actor]) => new ActorState(actor, control, weighted ? actor.weight : 1));
}
