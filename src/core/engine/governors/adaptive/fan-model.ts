import type { DieModel } from './die-model.js';
import { KalmanFilter } from './kalman.js';

/** The temperature that the die is about to have without any cap, in °C over the limit, and its slope. */
const CELSIUS = 0;
const TREND = 1;
/** By how many °C/s the trend falls when the fans go from their slowest level to their fastest. */
const EFFECT = 2;

/** In seconds: about as long as a die takes to follow its load. */
export const DIE_SECONDS = 3;
const GUESSED_EFFECT = 0.5;
const SPREAD = { celsius: 5, trend: 0.2, effect: 0.3, measured: 0.5 };
/** How far each wanders in a second. */
const WANDER = { celsius: 0.08, trend: 0.01, effect: 0.003 };
/** A change of speed is off by this share of itself. */
const LEVEL_ERROR = 0.2;
const HEATSINK_SECONDS = 60;
/** Fans speed up just when the heat rises, so they look weaker than they are. Too low an effect would overdrive them. */
const BOUNDS = { leastEffect: 0.4, mostEffect: 5 };
/** For this many seconds after the load has changed, the trend is unknown. */
const UNSETTLED_SECONDS = 2;

/** A fan does not cool the die but the heatsink, so it changes the slow trend. This learns by how much. */
export class FanModel {
  private readonly filter = new KalmanFilter(3);
  private lastHeat = 1;

  constructor() {
    this.filter.guess(EFFECT, GUESSED_EFFECT, SPREAD.effect);
  }

  get celsius(): number {
    return this.filter.values[CELSIUS]!;
  }

  get trend(): number {
    return this.filter.values[TREND]!;
  }

  get effect(): number {
    return this.filter.values[EFFECT]!;
  }

  /** It has seen the fans at work, and they are not weaker than it can tell. */
  get knowsEffect(): boolean {
    return this.filter.variance(EFFECT) < (0.7 * SPREAD.effect) ** 2 && this.effect > BOUNDS.leastEffect;
  }

  copy(other: FanModel): void {
    this.filter.copy(other.filter);
    this.lastHeat = other.lastHeat;
  }

  /** `heat` is 1 with the fans at their slowest, and 0 at their fastest. */
  start(celsius: number, heat: number): void {
    this.filter.guess(CELSIUS, celsius, SPREAD.celsius);
    this.filter.guess(TREND, 0, SPREAD.trend);
    this.lastHeat = heat;
  }

  /** Moves on by `seconds` at this heat, and corrects itself by what the die's model now expects. */
  follow(die: DieModel, heat: number, seconds: number): void {
    const { filter } = this;
    const root = Math.sqrt(seconds);
    filter.blend(TREND, 1, EFFECT, heat - this.lastHeat);
    filter.loosen(TREND, LEVEL_ERROR * this.effect * (heat - this.lastHeat));
    this.lastHeat = heat;
    filter.blend(CELSIUS, 1, TREND, seconds);
    filter.blend(TREND, Math.exp(-seconds / HEATSINK_SECONDS), TREND, 0);
    filter.loosen(CELSIUS, WANDER.celsius * root);
    filter.loosen(TREND, WANDER.trend * root);
    filter.loosen(EFFECT, WANDER.effect * root, SPREAD.effect);

    if (die.secondsSinceSurprise < UNSETTLED_SECONDS) this.start(this.celsius, heat);
    const expected = die.predict(1, DIE_SECONDS);
    // Predictions less than a second apart have much the same error, so each counts for less.
    filter.measure(expected, (SPREAD.measured ** 2 + die.doubt ** 2) / Math.min(1, seconds));
    filter.keepWithin(EFFECT, BOUNDS.leastEffect, BOUNDS.mostEffect);
    if (Number.isFinite(this.celsius + this.trend + this.effect)) return;
    filter.guess(EFFECT, GUESSED_EFFECT, SPREAD.effect);
    this.start(die.celsius, heat);
  }
}
