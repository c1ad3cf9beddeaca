import type { ActorState } from './actor.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';

/** In percent of an actor's range: `kp` per °C, `ki` per °C and second, `kd` per °C/s. */
export interface Gains {
  kp: number;
  ki: number;
  kd: number;
}

export interface PidDefaults extends Gains {
  /** Within this many °C of the target the integral rests, so that a level which is near enough is kept. */
  restBand: number;
}

/** A throttle acts on the die within a second, so a high `kp` would make it swing. */
export const THROTTLE_DEFAULTS: PidDefaults = { kp: 2, ki: 0.8, kd: 0, restBand: 0 };
/** A fan acts through a heatsink, over a minute or so, and every change is heard. */
export const FAN_DEFAULTS: PidDefaults = { kp: 5, ki: 0.2, kd: 0, restBand: 1 };

/** The output must go this far, in states, from the present state before that changes. */
const STATE_HYSTERESIS = 0.75;
/** Readings that stay within this many °C of each other are taken for noise, and change no state. */
const NOISE_CELSIUS = 1;
/** One reading says little about a long gap before it. */
const LONGEST_GAP_PERIODS = 5;
const SLOPE_SMOOTHING_SECONDS = 2;

/** Holds a target. Its output is the share of its range that the heaviest actor is to use. */
export class Pid extends PeriodicGovernor<GovernorOf<'pid'>> {
  private readonly gains: Gains;
  private readonly restBand: number;
  private readonly heaviest: number;
  /** The output at which even the lightest actor is at its last state. */
  private readonly ceiling: number;
  private integral = 0;
  private previous = NaN;
  /** In °C/s. */
  private slope = 0;

  constructor(
    settings: GovernorOf<'pid'>,
    actors: ActorState[],
    private readonly perDegree: number,
    defaults: PidDefaults,
  ) {
    super(settings, actors);
    const { kp = defaults.kp, ki = defaults.ki, kd = defaults.kd } = settings;
    this.gains = { kp: kp / 100, ki: ki / 100, kd: kd / 100 };
    this.restBand = defaults.restBand;
    const weights = actors.map(({ weight }) => weight).filter((weight) => weight > 0);
    this.heaviest = Math.max(...weights);
    this.ceiling = this.heaviest / Math.min(...weights);
  }

  protected step(reading: number, elapsed: number): void {
    const { kp, kd } = this.gains;
    const { period, target } = this.settings;
    const celsius = reading / this.perDegree;
    const error = celsius - target / this.perDegree;
    if (Number.isNaN(elapsed)) this.integral = this.slope = 0;
    else this.slope += (celsius - this.previous - this.slope * elapsed) / (SLOPE_SMOOTHING_SECONDS + elapsed);
    this.previous = celsius;

    const direct = kp * error + kd * this.slope;
    this.integrate(error, direct, Math.min(elapsed || period, LONGEST_GAP_PERIODS * period));
    for (const actor of this.actors) this.drive(actor, direct + this.integral);
  }

  /** Against windup, the integral moves only as far as the actors can follow. */
  private integrate(error: number, direct: number, seconds: number): void {
    if (Math.abs(error) <= this.restBand) return;
    const { integral, ceiling } = this;
    const lowest = Math.max(0, Math.min(integral, -direct));
    const highest = Math.min(ceiling, Math.max(integral, ceiling - direct));
    this.integral = Math.min(highest, Math.max(lowest, integral + this.gains.ki * error * seconds));
  }

  private drive(actor: ActorState, output: number): void {
    const statesPerOutput = (actor.maxState * actor.weight) / this.heaviest;
    const wanted = Math.min(actor.maxState, Math.max(0, output * statesPerOutput));
    const atEnd = wanted === 0 || wanted === actor.maxState;
    const margin = Math.max(STATE_HYSTERESIS, this.gains.kp * NOISE_CELSIUS * statesPerOutput);
    if (atEnd || Math.abs(wanted - actor.state) > Math.min(margin, actor.maxState)) actor.state = Math.round(wanted);
  }

  protected override inherit(twin: this): void {
    this.integral = Math.min(twin.integral, this.ceiling);
    this.previous = twin.previous;
    this.slope = twin.slope;
  }
}
