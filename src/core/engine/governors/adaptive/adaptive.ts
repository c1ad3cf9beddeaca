import { TIME_TOLERANCE } from '../../../base/time.js';
import { intervalOf } from '../../../config/resources.js';
import type { Config } from '../../../config/types.js';
import type { ActorState } from '../actor.js';
import { drivesNothingButFans } from '../fans.js';
import { type GovernorOf, PeriodicGovernor } from '../periodic.js';
import { CapChooser } from './cap-chooser.js';
import { FanChooser } from './fan-chooser.js';
import { Predictor } from './predictor.js';
import { type Learnt, learntBy } from './learnt.js';

/** In seconds. Fans alone gain nothing from quicker steps than `fans`. */
const WAIT = { fans: 0.5, longest: 2 };
/** In seconds: how long a driver may repeat a reading, and the most that a sensor's `interval` makes of that. */
const REFRESH = { usual: 1, longest: 10 };
/** In °C/s: a load that it has not seen yet may heat this fast, and one that it has seen half as fast again. */
const WORST_RISE = { unseen: 25, onAlert: 100, timesBurst: 1.5 };
/** It is on alert for this many seconds after the load has changed, since that is when there is most to learn. */
const ALERT_SECONDS = 3;
/** In seconds: after a longer gap than this beyond its period, the forecast starts afresh. */
const LONGEST_GAP = 10;
/** A cap that leaves this many °C unused for so long, and more for each second of the period, shows that the model is wrong. */
const WASTE = { celsius: 3, perSecond: 5, seconds: 40 };
/** In °C from the limit. A wilder reading would only upset the arithmetic. */
const WIDEST_RANGE = 200;

/** Holds a limit without settings, by learning how the reading answers to its actors. See docs/adaptive.md. */
export class Adaptive extends PeriodicGovernor<GovernorOf<'adaptive'>> {
  private readonly predictor: Predictor;
  private readonly caps: CapChooser;
  private readonly fans: FanChooser;
  private readonly period: number;
  /** The forecast was made for another limit, or for other actors. */
  private mustRestart = false;
  private secondsWasted = 0;

  constructor(
    settings: GovernorOf<'adaptive'>,
    actors: ActorState[],
    private readonly perDegree: number,
    config: Config,
  ) {
    super(settings, actors);
    const usable = actors.filter(({ maxState }) => maxState > 0);
    const fans = usable.filter(({ control }) => drivesNothingButFans(config, control.name));
    const caps = usable.filter((actor) => !fans.includes(actor));
    const interval = Math.min(REFRESH.longest, intervalOf(config, settings.sensor));
    this.period = Math.max(settings.period, caps.length > 0 ? 0 : WAIT.fans, Math.min(interval, REFRESH.usual));
    this.predictor = new Predictor(Math.max(REFRESH.usual, interval), caps.length > 0);
    this.caps = new CapChooser(caps, this.predictor, this.period);
    this.fans = new FanChooser(fans, this.predictor, this.caps.ladder);
  }

  protected override get shortestWait(): number {
    return this.period;
  }

  get learnt(): Learnt {
    return learntBy(this.predictor.model, this.caps, this.fans);
  }

  /** It keeps no fixed beat: it takes any reading that is a period after the last, and asks for fewer far from the limit. */
  override update(t: number, reading: number): boolean {
    const elapsed = t - this.lastStep;
    if (elapsed < this.period - TIME_TOLERANCE) {
      // A slow sensor answers just after the step that asked for it, and its news must not lie for a whole wait.
      const room = (this.settings.target - reading) / this.perDegree;
      this.nextStep = Math.min(this.nextStep, this.lastStep + Math.max(this.period, room / WORST_RISE.unseen));
      return false;
    }
    const isOver = reading > this.settings.target;
    this.caps.backstop.note(t, isOver);
    this.fans.backstop.note(t, isOver);
    this.step(reading, elapsed);
    this.lastStep = t;
    // The wait at most doubles, so that one false cold reading does not blind it.
    const wait = isOver ? 0 : Math.min(this.safeWait(), 2 * elapsed || 0);
    this.nextStep = t + Math.max(this.period, wait);
    return this.castVotes();
  }

  protected step(reading: number, elapsed: number): void {
    const { predictor, caps, fans } = this;
    const over = (reading - this.settings.target) / this.perDegree;
    const celsius = Math.min(WIDEST_RANGE, Math.max(-WIDEST_RANGE, over));
    const isStuck = this.isStuck(celsius, elapsed);
    if (isStuck) predictor.forget();
    const goesOn = elapsed < this.period + LONGEST_GAP && !this.mustRestart && !isStuck;
    if (goesOn) {
      predictor.follow(celsius, caps.ladder.heatInForce, elapsed);
    } else {
      this.mustRestart = false;
      this.catchUpWithStates();
      predictor.start(celsius, caps.ladder.heatInForce);
      fans.start(celsius);
    }
    if (isStuck) caps.ladder.moveTo(Math.max(0, caps.ladder.rung - 1));
    else caps.step(goesOn ? elapsed : 0);
    fans.step(goesOn ? elapsed : 0);
  }

  /** A cap that never moves teaches nothing, so a false belief could keep it on for ever unless a faster level is tried. */
  private isStuck(celsius: number, elapsed: number): boolean {
    const isWasteful = this.caps.ladder.rung > 0 && celsius < -WASTE.celsius - WASTE.perSecond * this.period;
    this.secondsWasted = isWasteful ? this.secondsWasted + (elapsed || 0) : 0;
    if (this.secondsWasted < WASTE.seconds) return false;
    this.secondsWasted = 0;
    return true;
  }

  /** Too short for the worst load to reach the limit, and for the present one to move the reading by over a degree. */
  private safeWait(): number {
    const { model } = this.predictor;
    const heat = this.caps.ladder.heatInForce;
    const unseen = model.secondsSinceSurprise < ALERT_SECONDS ? WORST_RISE.onAlert : WORST_RISE.unseen;
    const worstRise = Math.max(unseen, WORST_RISE.timesBurst * model.burst * heat);
    const slope = Math.abs(model.predict(heat, this.period) - model.celsius) / this.period;
    return Math.min(WAIT.longest, -model.celsius / worstRise, 1 / slope) || 0;
  }

  private catchUpWithStates(): void {
    this.caps.ladder.catchUp();
    this.fans.ladder.catchUp();
  }

  protected override inherit(twin: this): void {
    this.predictor.copy(twin.predictor);
    this.caps.copy(twin.caps);
    this.fans.copy(twin.fans);
    this.secondsWasted = twin.secondsWasted;
    this.catchUpWithStates();
    const shapeOf = (each: this) =>
      [each.settings.target, each.perDegree, each.caps.ladder.last, each.fans.ladder.last].join();
    this.mustRestart = twin.mustRestart || shapeOf(twin) !== shapeOf(this);
  }
}
