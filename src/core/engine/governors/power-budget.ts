import type { GovernorOf } from './periodic.js';

/** The kernel's gains are fixed-point numbers, in these parts of a mW per m°C. */
const GAIN_SCALE = 1024;
const MILLI = 1000;
/** In m°C below the target. */
const NEAR_TARGET = 2000;

/** The gains that the kernel works out from the sustainable power in mW and the span of its trips in m°C. */
export function estimatedGains(sustainable: number, span: number) {
  if (span <= 0) return { kPo: 0, kPu: 0, kI: 0 };
  const kPu = Math.floor((2 * GAIN_SCALE * sustainable) / span);
  return { kPo: Math.floor((GAIN_SCALE * sustainable) / span), kPu, kI: Math.max(1, Math.floor(kPu / 10)) };
}

/** The power allocator's controller, in the kernel's own integer arithmetic: m°C and mW. */
export class PowerBudget {
  private readonly sustainable: number;
  private readonly gains: { kPo: number; kPu: number; kI: number; kD: number };
  private readonly toMilli: number;
  private integral = 0;
  private previousError = 0;
  /** The budget that the next step is not to exceed, in mW. */
  private resumedBudget = Infinity;

  /** `power` is what the actors draw together at their last states and at their first. */
  constructor(
    private readonly settings: GovernorOf<'power-allocator'>,
    perDegree: number,
    private readonly power: { least: number; most: number },
  ) {
    this.toMilli = MILLI / perDegree;
    this.sustainable = settings.sustainablePower || power.least;
    const estimate = estimatedGains(this.sustainable, (settings.target - (settings.switchOn ?? 0)) * this.toMilli);
    const { kPo = estimate.kPo, kPu = estimate.kPu, kI = estimate.kI, kD = 0 } = settings;
    this.gains = { kPo, kPu, kI, kD };
  }

  /** Takes one step, and gives the mW that the actors may draw together. */
  next(reading: number): number {
    const { kPo, kPu, kI, kD } = this.gains;
    const { target, integralCutoff = 0, period } = this.settings;
    const error = Math.round((target - reading) * this.toMilli);
    const withinReach = Math.abs(kI * (this.integral + error)) < GAIN_SCALE * this.power.most;
    if (error < integralCutoff * this.toMilli && withinReach) this.integral += error;

    const proportional = error * (error < 0 ? kPo : kPu);
    const excess = (this.sustainable - this.resumedBudget) * GAIN_SCALE + proportional + kI * this.integral;
    // A machine that has cooled since needs no such debt, which it might never pay off.
    if (excess > 0 && kI > 0 && error <= NEAR_TARGET) this.integral -= Math.floor(excess / kI);
    this.resumedBudget = Infinity;
    const derivative = Math.trunc((GAIN_SCALE * kD * (error - this.previousError)) / (period * MILLI));
    this.previousError = error;
    const budget = this.sustainable + Math.floor((proportional + kI * this.integral + derivative) / GAIN_SCALE);
    return Math.min(this.power.most, Math.max(0, budget));
  }

  reset(): void {
    this.integral = this.previousError = 0;
    this.resumedBudget = Infinity;
  }

  forgetTrend(): void {
    this.previousError = 0;
  }

  /** Goes on from what the actors were drawing under an earlier process. */
  startFrom(budget: number): void {
    this.resumedBudget = budget;
  }

  /** The integral keeps its effect on the budget, whatever the new `k-i`. */
  inherit(twin: PowerBudget): void {
    const effect = twin.integral * twin.gains.kI;
    const usable = this.gains.kI !== 0 && Math.abs(effect) < GAIN_SCALE * this.power.most;
    this.integral = usable ? Math.round(effect / this.gains.kI) : 0;
    this.previousError = twin.previousError;
    this.resumedBudget = twin.resumedBudget;
  }
}
