import type { ActorState } from '../actor.js';
import { Backstop } from './backstop.js';
import type { Predictor } from './predictor.js';
import { Ladder } from './ladder.js';

/** In seconds over the limit. */
const CAP_BACKSTOP = { first: 4, last: 10 };

/** How far ahead a level must hold: in periods to be kept or to meet a burst, and in seconds to be moved to. */
const PERIODS_AHEAD = { keep: 1.5, burst: 2 };
const SECONDS_AHEAD = { slower: 2, faster: 3, briefly: 0.4 };
/** A sudden fall may be a fault of the sensor, so it must last this long to earn a faster level. */
const SECONDS_TO_BELIEVE = 0.5;
/** In °C: with this much room, the next faster level is taken even if it holds only briefly. */
const WASTED_ROOM = 0.5;
/** In °C: how far a burst that is only remembered may pass the ceiling. */
const BURST_EXCESS = 0.5;
/** This many °C under the limit, neither doubt nor a memory is worth a cap. */
const AMPLE_ROOM = 20;
/** Where one level more or less swings the temperature widely, the swing may pass the limit by up to `most` °C. */
const SWING = { share: 0.4, ignored: 0.1, most: 0.4 };
/** Each change spends one. It always slows down when it must, but speeds up only with one in hand. */
const CHANGES = { perSecond: 0.9, mostSaved: 6 };
/** Where no powers are stated: the levels are taken to slow a clock evenly by this share, and power to follow it so. */
const USUAL_CAP = { slowing: 0.62, exponent: 1.7 };

/** Takes the fastest levels that the forecast says will stay under the limit. */
export class CapChooser {
  readonly ladder: Ladder;
  readonly backstop = new Backstop(CAP_BACKSTOP.first, CAP_BACKSTOP.last);
  private changesInHand = CHANGES.mostSaved;
  /** In °C over the limit. */
  private ceiling = 0;

  constructor(
    actors: ActorState[],
    private readonly predictor: Predictor,
    private readonly period: number,
  ) {
    this.ladder = new Ladder(actors, statedShares(actors) ?? usualShares(actors));
  }

  copy(other: CapChooser): void {
    this.backstop.copy(other.backstop);
    this.changesInHand = other.changesInHand;
  }

  step(seconds: number): void {
    const { ladder } = this;
    const { rung, last, heat } = ladder;
    if (last === 0) return;
    this.changesInHand = Math.min(CHANGES.mostSaved, this.changesInHand + CHANGES.perSecond * seconds);
    const swing = this.predictor.model.saving(heat[Math.max(0, rung - 1)]!, heat[Math.min(last, rung + 1)]!, 1) / 2;
    this.ceiling = Math.max(0, Math.min(SWING.most, SWING.share * swing - SWING.ignored));

    const next = Math.max(this.choose(), this.backstop.leastRung(last));
    if (next !== rung) this.changesInHand = Math.max(-CHANGES.mostSaved, this.changesInHand - 1);
    ladder.moveTo(next);
  }

  private choose(): number {
    const { rung, last } = this.ladder;
    const keep = PERIODS_AHEAD.keep * this.period;
    if (rung < last && !this.holds(rung, keep))
      return this.fastest(rung + 1, last, Math.max(SECONDS_AHEAD.slower, keep));
    const { model } = this.predictor;
    const mustWait = this.changesInHand < 1 || model.secondsSinceSurprise < SECONDS_TO_BELIEVE;
    if (rung === 0 || this.backstop.isOver || mustWait) return rung;

    const lasting = Math.max(SECONDS_AHEAD.faster, keep);
    if (this.holds(rung - 1, lasting)) return this.fastest(0, rung - 1, lasting);
    const hasRoom = model.celsius < this.ceiling - WASTED_ROOM;
    return hasRoom && this.holds(rung - 1, Math.max(SECONDS_AHEAD.briefly, keep)) ? rung - 1 : rung;
  }

  /** The lowest rung from `low` that holds for so long, or else `high`. */
  private fastest(low: number, high: number, seconds: number): number {
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.holds(middle, seconds)) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** Doubt counts against a level. So does the last burst, if it could come back between two readings. */
  private holds(rung: number, seconds: number): boolean {
    const { model } = this.predictor;
    const heat = this.ladder.heat[rung]!;
    if (model.celsius < -AMPLE_ROOM) return true;
    if (!(model.predict(heat, seconds) + model.doubt <= this.ceiling)) return false;
    const inBurst = model.predict(heat, PERIODS_AHEAD.burst * this.period, Math.max(model.load, model.burst));
    return inBurst <= this.ceiling + BURST_EXCESS;
  }
}

/** From the `power` of the levels, if every one has it and it never rises. */
function statedShares(actors: ActorState[]): number[][] | undefined {
  const stated = actors.map(({ levels, control }) => {
    const powers = new Map(control.levels.map(({ level, power }) => [level, power]));
    return levels.map((level) => powers.get(level) ?? NaN);
  });
  const total = stated.reduce((sum, powers) => sum + powers[0]!, 0);
  const neverRises = (powers: number[]) => powers.every((power, state) => power <= (powers[state - 1] ?? Infinity));
  return total > 0 && stated.every(neverRises)
    ? stated.map((powers) => powers.map((power) => power / total))
    : undefined;
}

function usualShares(actors: ActorState[]): number[][] {
  const { slowing, exponent } = USUAL_CAP;
  return actors.map(({ levels, maxState }) =>
    levels.map((_, state) => (1 - (slowing * state) / maxState) ** exponent / actors.length),
  );
}
