import type { ActorState } from '../actor.js';
import { Backstop } from './backstop.js';
import { DIE_SECONDS, FanModel } from './fan-model.js';
import type { Predictor } from './predictor.js';
import { Ladder } from './ladder.js';

/** In seconds over the limit. A heatsink takes longer to answer than a die. */
const FAN_BACKSTOP = { first: 10, last: 30 };

/** How far the trend is followed, and for how long a faster and a slower speed are given to have their effect. */
const SECONDS_AHEAD = { trend: 10, faster: 40, slower: 30 };
/** The least time between two rises, and how long a slower speed must have had room. That outlasts a pause between bursts. */
const WAIT_SECONDS = { faster: 3, slower: 55 };
/** In °C under the limit. With caps it aims lower, so that noise does not call for one. */
const AIM = { alone: 0.5, withCaps: 0.7 };
/** In °C: the excess that is taken for noise, the room that any slower speed needs, and the most that its effect adds. */
const BAND = { faster: 0.25, slower: 0.6, mostEffect: 10 };
/** A slower speed that had to be given up needs `more` °C of room the next time, unless it had had `plenty`. */
const RETRY = { more: 1, plenty: 14, fadingSeconds: 7200 };
/** A cap that came from doubt alone: it is gone within these seconds, and there was always this much room, in °C. */
const FALSE_ALARM = { seconds: 15, room: 2 };
/** Each alarm that is taken for false spends one. Otherwise the fans would go up and down with a cap that keeps coming back. */
const PARDONS = { mostSaved: 2, secondsToEarn: 600 };

const heaviest = (actors: ActorState[]) => Math.max(0, ...actors.map(({ weight }) => weight));

/** Takes the slowest speeds that hold the limit without a cap. It speeds up early, and slows down late. */
export class FanChooser {
  readonly ladder: Ladder;
  readonly backstop = new Backstop(FAN_BACKSTOP.first, FAN_BACKSTOP.last);
  readonly model = new FanModel();
  /** Up to this rung the fans come before the caps. Beyond it they add only what the caps cannot do. */
  private readonly rungsBeforeCaps: number;
  private readonly memory = {
    secondsSinceChange: Infinity,
    /** For how long the next slower speed has had room, and the highest temperature of that time. */
    secondsWithRoom: 0,
    peak: -Infinity,
    /** The room that there was at the last change, if that was to a slower speed. */
    roomWhenSlowed: Infinity,
    /** The speed that last had to be given up, as its heat, and the room that it and slower ones now need. */
    failedHeat: Infinity,
    roomToRetry: 0,
    /** Where the fans were before a cap that may be a false alarm took them up. */
    rungBeforeAlarm: Infinity,
    pardons: PARDONS.mostSaved,
  };

  constructor(
    actors: ActorState[],
    private readonly predictor: Predictor,
    private readonly caps: Ladder,
  ) {
    const shares = actors.map(({ levels, maxState }) =>
      levels.map((_, state) => (1 - state / maxState) / actors.length),
    );
    this.ladder = new Ladder(actors, shares);
    const [own, theirs] = [heaviest(actors), heaviest(caps.actors)];
    this.rungsBeforeCaps = Math.round(this.ladder.last * (own >= theirs ? 1 : own / theirs));
  }

  copy(other: FanChooser): void {
    this.backstop.copy(other.backstop);
    this.model.copy(other.model);
    Object.assign(this.memory, other.memory);
  }

  start(celsius: number): void {
    this.model.start(celsius, this.ladder.heatInForce);
    this.memory.rungBeforeAlarm = Infinity;
    this.waitAfresh();
  }

  /** Call it after the caps have been chosen. `seconds` is 0 on the first reading. */
  step(seconds: number): void {
    const { ladder, memory } = this;
    const { rung, last } = ladder;
    if (last === 0) return;
    if (seconds > 0) this.model.follow(this.predictor.model, ladder.heatInForce, seconds);
    memory.secondsSinceChange += seconds;
    memory.roomToRetry *= Math.exp(-seconds / RETRY.fadingSeconds);
    memory.pardons = Math.min(PARDONS.mostSaved, memory.pardons + seconds / PARDONS.secondsToEarn);

    const least = Math.max(this.backstop.leastRung(last), this.caps.rung > 0 ? this.rungsBeforeCaps : 0);
    const wanted = this.faster();
    const isCool = !this.backstop.isOver && this.predictor.model.celsius < -FALSE_ALARM.room;
    if (!isCool || wanted > rung || memory.secondsSinceChange > FALSE_ALARM.seconds) memory.rungBeforeAlarm = Infinity;

    if (isCool && least > wanted && memory.pardons >= 1) {
      memory.pardons--;
      memory.rungBeforeAlarm = Math.min(memory.rungBeforeAlarm, wanted);
      this.moveTo(least);
    } else if (Math.max(least, wanted) > rung) {
      memory.rungBeforeAlarm = Infinity;
      this.speedUp(Math.max(least, wanted));
    } else if (Math.max(least, memory.rungBeforeAlarm) < rung) {
      this.moveTo(Math.max(least, memory.rungBeforeAlarm));
    } else {
      this.slowDownIfDue(least, seconds);
    }
  }

  private faster(): number {
    const { ladder, model } = this;
    let { rung } = ladder;
    const soon = model.celsius + SECONDS_AHEAD.trend * model.trend;
    if (this.memory.secondsSinceChange < WAIT_SECONDS.faster || soon <= this.aimAt(rung) + BAND.faster) return rung;
    while (rung < ladder.last && soon + this.effectOf(rung, SECONDS_AHEAD.faster) > this.aimAt(rung)) rung++;
    return rung;
  }

  private speedUp(rung: number): void {
    const { ladder, memory } = this;
    // After plenty of room it is the load that has changed, and the slower speed was no mistake.
    if (memory.roomWhenSlowed < RETRY.plenty) {
      memory.failedHeat = ladder.heat[ladder.rung]!;
      memory.roomToRetry = memory.roomWhenSlowed + RETRY.more;
    }
    memory.roomWhenSlowed = Infinity;
    this.moveTo(rung);
  }

  private slowDownIfDue(least: number, seconds: number): void {
    const { model, memory } = this;
    let { rung } = this.ladder;
    const soon = model.celsius + SECONDS_AHEAD.trend * Math.max(0, model.trend);
    if (rung <= least || this.backstop.isOver || !this.hasRoom(rung - 1, soon)) return this.waitAfresh();
    memory.secondsWithRoom += seconds;
    memory.peak = Math.max(memory.peak, soon);
    if (memory.secondsWithRoom < WAIT_SECONDS.slower) return;

    while (rung > least && this.hasRoom(rung - 1, memory.peak)) rung--;
    if (rung === this.ladder.rung) return this.waitAfresh();
    memory.roomWhenSlowed = this.aimAt(rung) - memory.peak;
    this.moveTo(rung);
  }

  private hasRoom(rung: number, celsius: number): boolean {
    const { failedHeat, roomToRetry } = this.memory;
    const needed = BAND.slower + Math.min(BAND.mostEffect, this.effectOf(rung, SECONDS_AHEAD.slower));
    return this.aimAt(rung) - celsius >= Math.max(needed, this.ladder.heat[rung]! >= failedHeat ? roomToRetry : 0);
  }

  /** How much warmer it is after `seconds` at this rung than at the present one. */
  private effectOf(rung: number, seconds: number): number {
    const { heat, rung: present } = this.ladder;
    return seconds * this.model.effect * (heat[rung]! - heat[present]!);
  }

  /** The temperature that this rung has to hold, in °C over the limit, if no cap were in force. */
  private aimAt(rung: number): number {
    const { caps, predictor } = this;
    // A sensor of whole degrees that shows the limit is not over it.
    if (caps.last === 0) return predictor.sensorStep / 2 - AIM.alone;
    const leftToCaps = rung < this.rungsBeforeCaps ? 0 : predictor.model.saving(1, caps.heat[caps.last]!, DIE_SECONDS);
    return leftToCaps - AIM.withCaps;
  }

  private moveTo(rung: number): void {
    this.ladder.moveTo(rung);
    this.memory.secondsSinceChange = 0;
    this.waitAfresh();
  }

  private waitAfresh(): void {
    this.memory.secondsWithRoom = 0;
    this.memory.peak = -Infinity;
  }
}
