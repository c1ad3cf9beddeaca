import type { ActorState } from './actor.js';
import { Damper } from './damper.js';
import { type GovernorOf, PeriodicGovernor } from './periodic.js';

/** Gains are in percent of an actor's range: `kp` per °C, `ki` per °C and second, `kd` per °C/s. */
export interface PidStyle {
  kp: number;
  ki: number;
  kd: number;
  /** A level that holds the average within this many °C of the target is near enough, and is kept. */
  restBand: number;
  /** Whether it acts on the average of the readings, in place of the last one. */
  smooth: boolean;
  /** Whether `kp` and `ki` give way when they make the temperature swing. */
  damped: boolean;
}

/** A throttle acts on the die within a second, so a high `kp` would make it swing. */
export const THROTTLE_STYLE: PidStyle = { kp: 2, ki: 1, kd: 0, restBand: 0.5, smooth: false, damped: true };
/** A fan acts through a heatsink, over a minute or so, and every change is heard. */
export const FAN_STYLE: PidStyle = { kp: 5, ki: 0.15, kd: 0, restBand: 1, smooth: true, damped: false };

/** A state changes once the output is past halfway to the next by this share of the range, or of one state if less. */
const HYSTERESIS = { ofRange: 0.015, ofState: 0.25 };
/** A single reading may stray this many °C beyond the rest band and still be taken for noise. */
const NOISE_CELSIUS = 1.5;
const AVERAGE_SECONDS = 4;
/** One reading says little about a long gap before it. */
const LONGEST_GAP_PERIODS = 5;

/** Holds a target. Its output is the share of its range that the heaviest actor is to use. */
export class Pid extends PeriodicGovernor<GovernorOf<'pid'>> {
  private readonly style: PidStyle;
  private readonly heaviest: number;
  /** The output, in percent, at which even the lightest actor is at its last state. */
  private readonly ceiling: number;
  private integral = 0;
  /** Of the readings, in °C. */
  private average = NaN;
  private secondsUnchanged = 0;
  private damper = new Damper();
  /** The largest change of state in the last step. */
  private jump = 0;
  /** What an earlier process had come to, until the first step has turned it into an integral. */
  private resumedOutput: number | undefined;

  constructor(
    settings: GovernorOf<'pid'>,
    actors: ActorState[],
    private readonly perDegree: number,
    defaults: PidStyle,
  ) {
    super(settings, actors);
    const { kp = defaults.kp, ki = defaults.ki, kd = defaults.kd } = settings;
    const damped = defaults.damped && settings.kp === undefined && settings.ki === undefined;
    this.style = { ...defaults, kp, ki, kd, damped };
    const weights = actors.map(({ weight }) => weight).filter((weight) => weight > 0);
    this.heaviest = Math.max(...weights);
    this.ceiling = (100 * this.heaviest) / Math.min(...weights);
  }

  protected step(reading: number, elapsed: number): void {
    const { kp, ki, kd, smooth, damped } = this.style;
    const { period } = this.settings;
    const target = this.settings.target / this.perDegree;
    const celsius = reading / this.perDegree;
    if (Number.isNaN(elapsed)) {
      this.secondsUnchanged = this.jump = 0;
      this.average = celsius;
    }
    const seconds = elapsed || period;
    const slope = (celsius - this.average) / (AVERAGE_SECONDS + seconds);
    this.average += slope * seconds;
    if (damped) this.damper.observe(celsius - target, this.jump);
    this.jump = 0;
    if (this.isAtRest(celsius - target, this.average - target)) return;

    const error = (smooth ? this.average : celsius) - target;
    const { share } = this.damper;
    const direct = share * kp * error + kd * slope;
    if (this.resumedOutput !== undefined) this.integral = Math.max(0, this.resumedOutput - Math.max(0, direct));
    this.resumedOutput = undefined;
    this.integrate(share * ki * error * Math.min(seconds, LONGEST_GAP_PERIODS * period), direct);
    this.secondsUnchanged += seconds;
    for (const actor of this.actors) this.drive(actor, direct + this.integral);
  }

  private isAtRest(error: number, averageError: number): boolean {
    const { restBand } = this.style;
    const settled = this.secondsUnchanged >= AVERAGE_SECONDS;
    return settled && Math.abs(averageError) <= restBand && Math.abs(error) <= restBand + NOISE_CELSIUS;
  }

  /** Against windup, the integral moves only as far as the actors can follow. */
  private integrate(change: number, direct: number): void {
    const { integral, ceiling } = this;
    const lowest = Math.max(0, Math.min(integral, -direct));
    const highest = Math.min(ceiling, Math.max(integral, ceiling - direct));
    this.integral = Math.min(highest, Math.max(lowest, integral + change));
  }

  private drive(actor: ActorState, output: number): void {
    const share = (output / 100) * (actor.weight / this.heaviest);
    const wanted = actor.maxState * Math.min(1, Math.max(0, share));
    const margin = Math.min(HYSTERESIS.ofRange * actor.maxState, HYSTERESIS.ofState);
    if (Math.abs(wanted - actor.state) <= 0.5 + margin) return;
    const jump = Math.round(wanted) - actor.state;
    if (Math.abs(jump) > Math.abs(this.jump)) this.jump = jump;
    actor.state += jump;
    this.secondsUnchanged = 0;
  }

  override forgetHistory(): void {
    super.forgetHistory();
    this.integral = 0;
    this.resumedOutput = undefined;
  }

  protected override carryOnFromStates(): void {
    const outputs = this.actors
      .filter(({ state, weight }) => state > 0 && weight > 0)
      .map(({ state, maxState, weight }) => (100 * state * this.heaviest) / (maxState * weight));
    this.resumedOutput = Math.max(0, ...outputs);
  }

  protected override inherit(twin: this): void {
    this.integral = Math.min(twin.integral, this.ceiling);
    this.average = twin.average;
    this.resumedOutput = twin.resumedOutput;
    this.jump = twin.jump;
    if (this.style.damped) this.damper = twin.damper;
    this.secondsUnchanged = twin.secondsUnchanged;
  }
}
