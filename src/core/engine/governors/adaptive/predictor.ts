import { DieModel } from './die-model.js';

/**
 * In seconds. A single model takes a late answer to its own caps for a change of load, and swings for ever. So each of
 * three starts from another lag, and the one that predicts best is believed.
 */
const TYPICAL_LAGS = [0, 1, 4];
/** Another model takes over once its misfit is lower by this much. */
const CLEAR_LEAD = 5;
/** In °C: no sensor is taken to be more exact. */
const LEAST_NOISE = 0.05;
/** Rounding to a step adds this share of its square to the variance, with a little to spare. */
const ROUNDING = 1 / 8;

/** A reading this many °C from the forecast may be a glitch. It was one if the next is back within this share of that. */
const GLITCH = { celsius: 3, back: 0.25 };

/**
 * The device is studied for this many seconds at first, and after each move of a cap. Without such a known cause, noise
 * and a restless load would teach it within an hour that the die is instant and the sensor slow.
 */
const LESSON_SECONDS = 60;
/** In °C. A cap with less effect, as on an idle machine, shows nothing. Without caps, a wide swing of the reading must do. */
const TELLING_MOVE = { ofCap: 0.5, ofReading: 15 };

/** Feeds the readings to the models, and holds the best of them. Temperatures are in °C over the limit. */
export class Predictor {
  private readonly models = TYPICAL_LAGS.map((lag) => new DieModel(lag));
  model = this.models[0]!;
  /** The models as they would be without the last reading, while that may have been a glitch of `jump` °C. */
  private readonly spares = TYPICAL_LAGS.map((lag) => new DieModel(lag));
  private jump = 0;
  /** The smallest change that the reading has made. Until it shows a finer one, the sensor reads whole degrees. */
  sensorStep = 1;
  private lastReading = NaN;
  private secondsSinceNews = 0;
  private lastHeat = 1;
  private secondsSinceMove = 0;
  private celsiusAtMove = 0;

  /** Many drivers repeat their last reading for a while. For `refreshSeconds`, a repeat is no news. */
  constructor(
    private readonly refreshSeconds: number,
    private readonly hasCaps: boolean,
  ) {}

  copy(other: Predictor): void {
    this.models.forEach((model, index) => model.copy(other.models[index]!));
    this.model = this.models[other.models.indexOf(other.model)]!;
    this.sensorStep = other.sensorStep;
    this.lastReading = other.lastReading;
    this.secondsSinceNews = other.secondsSinceNews;
    this.lastHeat = other.lastHeat;
    this.secondsSinceMove = other.secondsSinceMove;
    this.celsiusAtMove = other.celsiusAtMove;
  }

  /** Call `start` next. */
  forget(): void {
    for (let index = 0; index < this.models.length; index++) this.models[index]!.forget();
    this.model = this.models[0]!;
    this.secondsSinceMove = 0;
  }

  start(celsius: number, heat: number): void {
    for (let index = 0; index < this.models.length; index++) this.models[index]!.start(celsius, heat);
    this.lastReading = celsius;
    this.secondsSinceNews = this.jump = 0;
  }

  /** Takes a reading that came after `seconds` at this heat. */
  follow(celsius: number, heat: number, seconds: number): void {
    const { models } = this;
    const change = Math.abs(celsius - this.lastReading);
    if (change > 0) this.sensorStep = Math.min(this.sensorStep, change);
    this.secondsSinceNews += seconds;
    const isLesson = this.isLesson(celsius, heat, seconds);
    for (let index = 0; index < models.length; index++) {
      models[index]!.advance(heat, seconds, isLesson);
      if (this.jump > 0) this.spares[index]!.advance(heat, seconds, isLesson);
    }
    if (change === 0 && this.secondsSinceNews < this.refreshSeconds) return;
    this.undoGlitch(celsius);
    this.learn(celsius, heat);
    this.lastReading = celsius;
    this.secondsSinceNews = 0;
  }

  private isLesson(celsius: number, heat: number, seconds: number): boolean {
    const hasMoved = this.hasCaps
      ? Math.abs(this.model.saving(this.lastHeat, heat, Infinity)) > TELLING_MOVE.ofCap
      : Math.abs(celsius - this.celsiusAtMove) > TELLING_MOVE.ofReading;
    this.secondsSinceMove = hasMoved ? 0 : this.secondsSinceMove + seconds;
    this.lastHeat = heat;
    if (hasMoved) this.celsiusAtMove = celsius;
    return this.secondsSinceMove < LESSON_SECONDS;
  }

  /** Every reading is acted on at once, since it may be true. One that the next contradicts is then unlearnt. */
  private undoGlitch(celsius: number): void {
    const { models, spares } = this;
    const without = spares[models.indexOf(this.model)]!;
    const wasGlitch = Math.abs(celsius - without.reading) < GLITCH.back * this.jump;
    if (wasGlitch) for (let index = 0; index < models.length; index++) models[index]!.copy(spares[index]!);
    const jump = Math.abs(celsius - this.model.reading);
    this.jump = jump > GLITCH.celsius ? jump : 0;
    if (this.jump > 0) for (let index = 0; index < models.length; index++) spares[index]!.copy(models[index]!);
  }

  private learn(celsius: number, heat: number): void {
    const { models } = this;
    const leastNoise = Math.max(LEAST_NOISE ** 2, ROUNDING * this.sensorStep ** 2);
    for (let index = 0; index < models.length; index++) {
      const model = models[index]!;
      model.learn(celsius, this.secondsSinceNews, leastNoise);
      if (Number.isFinite(model.celsius + model.misfit)) continue;
      model.forget();
      model.start(celsius, heat);
    }
    for (let index = 0; index < models.length; index++)
      if (models[index]!.misfit < this.model.misfit - CLEAR_LEAD) this.model = models[index]!;
  }
}
