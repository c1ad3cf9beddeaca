import { KalmanFilter } from './kalman.js';

/*
 * The die warms at   BASE + LOAD × heat − RATE × DIE   °C a second, and the reading follows it LAG seconds late.
 * `heat` is the share of the load that the caps let through: 1 without a cap. Temperatures count from the limit.
 */
const READING = 0;
const DIE = 1;
/** What the case and the idle power add. It moves by DRIFT each second, as the case warms or cools. */
const BASE = 2;
const DRIFT = 3;
const LOAD = 4;
/** One over the die's time constant. */
const RATE = 5;
/** How far the true heat of the middle levels is from what was assumed. */
const BEND = 6;
const LAG = 7;
const QUANTITIES = 8;

/** The first guesses, and how far each may be off. The spreads of BASE and DRIFT are the case's, in °C and °C/s. */
const GUESS = { rate: 0.3, load: 1, noise: 0.5 };
const SPREAD = { rate: 0.4, load: 10, base: 8, drift: 0.3, bend: 0.5, shareOfLag: 0.3 };
/** How far each wanders in a second. Those of LOAD, RATE and LAG are shares of themselves. */
const WANDER = { die: 0.02, base: 0.025, drift: 0.03, load: 0.005, rate: 0.003, bend: 0.003, lag: 0.02 };
/** No table of levels is smooth, so a change of level is off by this share of itself. */
const LEVEL_ERROR = 0.075;
const DRIFT_SECONDS = 20;
/** `rise` is the most, in °C, that a load can add to a die. */
const BOUNDS = { slowestRate: 0.01, fastestRate: 10, rise: 100, bend: 0.9, lag: 10 };

/** In standard deviations: one error this large, or a running mean of errors this large, means that the load has changed. */
const SURPRISE = { single: 4, mean: 1.3, weightOfLatest: 0.25 };
/** How far the load may then have moved, in °C of the die's final temperature, and the share by which RATE may be wrong. */
const AFTER_SURPRISE = { load: 10, rate: 0.1 };
/** One wild reading raises the noise by little. */
const NOISE = { weightOfLatest: 0.02, mostRatio: 9 };
const MISFIT_SECONDS = 60;
/** A load counts as a burst once it has lasted, and then fades from memory. */
const BURST_SECONDS = { lasting: 1, fading: 120 };

/** Learns how one temperature answers to the caps. It is an extended Kalman filter. */
export class DieModel {
  /** The variance of a reading. */
  noise = 0;
  /** How badly it has predicted the last minute. Only differences between models mean anything. */
  misfit = 0;
  /** The greatest LOAD of the last minutes. */
  burst = 0;
  secondsSinceSurprise = 0;
  private filter = new KalmanFilter(QUANTITIES);
  private meanSurprise = 0;
  private lastError = 0;
  private lastHeat = 1;
  /** The share of its distance from the die that the reading made up in the last step. */
  private followed = 1;
  private readonly lagSpread: number;

  constructor(private readonly typicalLag: number) {
    this.lagSpread = SPREAD.shareOfLag * (typicalLag + 0.01);
    this.forget();
  }

  get celsius(): number {
    return this.filter.values[DIE]!;
  }

  /** What it expects the sensor to show. */
  get reading(): number {
    return this.filter.values[READING]!;
  }

  get load(): number {
    return this.filter.values[LOAD]!;
  }

  get rate(): number {
    return this.filter.values[RATE]!;
  }

  get lag(): number {
    return this.filter.values[LAG]!;
  }

  /** Whether each is known to within a quarter. */
  get knowsRate(): boolean {
    return this.filter.variance(RATE) < (this.rate / 4) ** 2;
  }

  get knowsLoad(): boolean {
    return this.filter.variance(LOAD) < (this.load / 4) ** 2;
  }

  forget(): void {
    const { filter } = this;
    for (let index = 0; index < QUANTITIES; index++) filter.guess(index, 0, 0);
    filter.guess(RATE, GUESS.rate, SPREAD.rate);
    filter.guess(BEND, 0, SPREAD.bend);
    filter.guess(LAG, this.typicalLag, this.lagSpread);
    this.noise = GUESS.noise ** 2;
    this.misfit = this.burst = 0;
  }

  copy(other: DieModel): void {
    const { filter } = this;
    Object.assign(this, other).filter = filter;
    filter.copy(other.filter);
  }

  /** Begins from one reading. What it knows of the device stays, and what it knew of the moment goes. */
  start(celsius: number, heat: number): void {
    const { filter, rate } = this;
    filter.guess(DIE, celsius, Math.sqrt(this.noise));
    filter.blend(READING, 0, DIE, 1);
    filter.guess(LOAD, GUESS.load, SPREAD.load);
    filter.guess(DRIFT, 0, SPREAD.drift * rate);
    filter.blend(BASE, 0, RATE, celsius);
    filter.loosen(BASE, SPREAD.base * rate);
    this.meanSurprise = this.lastError = this.secondsSinceSurprise = 0;
    this.lastHeat = heat;
  }

  /** How much cooler the die is after `seconds` at the `lower` heat than at the `higher`. */
  saving(higher: number, lower: number, seconds: number): number {
    return this.reach(seconds) * this.load * (this.bent(higher) - this.bent(lower));
  }

  /** The die's temperature after `seconds` at this heat. `doubt` then says how far that may be off. */
  predict(heat: number, seconds: number, load = this.load): number {
    const { values, weights } = this.filter;
    const { celsius, rate } = this;
    const reach = this.reach(seconds);
    const driftReach = (seconds - reach) / rate;
    const share = this.bent(heat);
    const rise = reach * (values[BASE]! + load * share - rate * celsius) + driftReach * values[DRIFT]!;
    weights[READING] = weights[LAG] = 0;
    weights[DIE] = 1 - rate * reach;
    weights[BASE] = reach;
    weights[DRIFT] = driftReach;
    weights[LOAD] = reach * share;
    weights[RATE] = -reach * (celsius + rise / 2);
    weights[BEND] = reach * load * heat * (1 - heat);
    return celsius + rise;
  }

  /** The standard deviation of the last prediction. */
  get doubt(): number {
    return Math.sqrt(this.filter.varianceOfSum());
  }

  /** Moves on by `seconds`, which were spent at this heat. Outside a lesson, RATE, BEND and LAG stay as they are. */
  advance(heat: number, seconds: number, isLesson: boolean): void {
    const { filter, rate, load, lag } = this;
    const { values, weights } = filter;
    const root = Math.sqrt(seconds);
    filter.firstFixed = isLesson ? QUANTITIES : RATE;
    filter.loosen(BASE, LEVEL_ERROR * load * (heat - this.lastHeat));
    this.lastHeat = heat;
    filter.replace(DIE, this.predict(heat, seconds));
    filter.loosen(DIE, WANDER.die * root);
    filter.blend(BASE, 1, DRIFT, seconds);
    filter.blend(DRIFT, Math.exp(-seconds / DRIFT_SECONDS), DRIFT, 0);

    const followed = (this.followed = seconds / (seconds + lag));
    const behind = this.celsius - values[READING]!;
    weights[READING] = 1 - followed;
    weights[DIE] = followed;
    weights[LAG] = (-behind * followed * followed) / seconds;
    filter.replace(READING, values[READING]! + followed * behind);

    filter.loosen(BASE, WANDER.base * rate * root);
    filter.loosen(DRIFT, WANDER.drift * rate * root);
    // A steady week teaches nothing, and must leave no more doubt than there was at first.
    filter.loosen(LOAD, WANDER.load * load * root, SPREAD.load);
    filter.loosen(RATE, WANDER.rate * rate * root, SPREAD.rate);
    filter.loosen(BEND, WANDER.bend * root, SPREAD.bend);
    filter.loosen(LAG, WANDER.lag * (lag + 0.1) * root, this.lagSpread);
    this.secondsSinceSurprise += seconds;
  }

  /** Corrects itself by a reading that came `seconds` after the one before. */
  learn(reading: number, seconds: number, leastNoise: number): void {
    const { filter, noise } = this;
    const error = reading - this.reading;
    const expected = filter.variance(READING) + noise;
    const surprise = error / Math.sqrt(expected);
    const penalty = Math.min(surprise ** 2, SURPRISE.single ** 2) + Math.log(expected);
    this.misfit = this.misfit * Math.exp(-seconds / MISFIT_SECONDS) + penalty;

    // Noise changes from one reading to the next, where an error of the model lasts.
    const jitter = (((error - this.lastError) ** 2 / 2) * noise) / expected;
    this.noise += NOISE.weightOfLatest * (Math.min(jitter, NOISE.mostRatio * noise) - noise);
    this.noise = Math.max(leastNoise, this.noise);
    this.lastError = error;

    this.meanSurprise += SURPRISE.weightOfLatest * (surprise - this.meanSurprise);
    if (Math.abs(surprise) > SURPRISE.single || Math.abs(this.meanSurprise) > SURPRISE.mean)
      this.doubtTheLoad(error, seconds);
    filter.measure(reading, this.noise);
    this.keepPhysical();

    this.burst *= Math.exp(-seconds / BURST_SECONDS.fading);
    if (this.secondsSinceSurprise > BURST_SECONDS.lasting)
      this.burst = Math.max(this.burst, this.load - 2 * Math.sqrt(filter.variance(LOAD)));
  }

  private doubtTheLoad(error: number, seconds: number): void {
    const { filter, rate, followed } = this;
    filter.loosen(DIE, error);
    filter.blend(READING, 1 - followed, DIE, followed);
    filter.loosen(READING, Math.sqrt(1 - followed) * error);
    filter.loosen(LOAD, Math.max(AFTER_SURPRISE.load * Math.max(rate, GUESS.rate), Math.abs(error) / seconds));
    filter.loosen(RATE, AFTER_SURPRISE.rate * rate);
    this.meanSurprise = this.secondsSinceSurprise = this.lastError = 0;
  }

  private keepPhysical(): void {
    const { filter } = this;
    filter.keepWithin(LOAD, 0, BOUNDS.rise * Math.max(this.rate, GUESS.rate));
    filter.keepWithin(LAG, 0, BOUNDS.lag);
    filter.keepWithin(BEND, -BOUNDS.bend, BOUNDS.bend);
    filter.keepWithin(RATE, BOUNDS.slowestRate, BOUNDS.fastestRate);
    // The last two may have pushed it out again, and it is divided by.
    filter.values[LAG] = Math.max(0, this.lag);
  }

  private bent(heat: number): number {
    return heat * (1 + this.filter.values[BEND]! * (1 - heat));
  }

  /** How far a slope of 1 °C/s carries the die in `seconds`, as it levels off. */
  private reach(seconds: number): number {
    return -Math.expm1(-this.rate * seconds) / this.rate;
  }
}
