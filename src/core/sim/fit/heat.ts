import { HOTTEST_LEAK, leakedWatts } from '../plant/leakage.js';
import { EDGE, quantile, spreadOf, withoutGaps } from '../plant/series.js';
import type { Leakage } from '../plant/types.js';
import { type FitKnobs, leastSquares } from './least-squares.js';
import type { Series } from './recording.js';

/** Power is `idleWatts + busyWatts × load × speed ^ exponent`, where speed is a share of the top frequency. */
export interface HeatLaw {
  idleWatts: number;
  busyWatts: number;
  exponent: number;
  /** On top of that. */
  leakage?: Leakage;
}

/** From a fixed voltage to one that follows the frequency. The lowest credits throttling with the least. */
const EXPONENT = { least: 1, most: 3 };
const BUSY_LOAD = 0.5;
/** The frequency must vary by this share of the top one, under load, for its effect to show. */
const LEAST_SPEED_SPREAD = 0.15;
/** An input that moves by less than this share of its range teaches nothing. */
const LEAST_SPREAD = 0.08;
/** Full load may draw this many times the highest power that a partial load showed. */
const MOST_EXTRAPOLATION = 12;
/** A recording shows how fast leakage grows, but hardly how that bends, so this many °C are taken to double it. */
const LEAKAGE_DOUBLING = 25;
/** Leakage shows only over this many °C, and must cut the error to this share. */
const LEAKAGE_NEEDS = { celsius: 15, errorShare: 0.9 };
/** Power that the load does not explain also heats the die, and would pass for leakage. This share of its swing is too much. */
const MOST_SCATTER = 0.4;
/** A law that is within this share of the highest power leaves nothing to explain. */
const METER_PRECISION = 0.002;
/** At the hottest of a recording, as shares of what full load adds. */
const LEAKAGE_SHARE = { first: 0.1, most: 0.8, mostBelieved: 0.7 };

/** How hard the processor works in each row, from 0 to 1. */
export function activity({ times, load, frequency }: Series, topMhz: number, exponent: number): number[] {
  return times.map((_, row) => (load?.[row] ?? 1) * (frequency ? (frequency[row]! / topMhz) ** exponent : 1));
}

export function activityVaries(series: Series, topMhz: number): boolean {
  return spreadOf(activity(series, topMhz, EXPONENT.least)) >= LEAST_SPREAD;
}

export function powerVaries(power: number[]): boolean {
  return spreadOf(power) >= LEAST_SPREAD * quantile(power, 1);
}

export function showsExponent({ load, frequency }: Series, topMhz: number): boolean {
  const underLoad = frequency?.filter((_, row) => (load?.[row] ?? 1) >= BUSY_LOAD) ?? [];
  return spreadOf(underLoad) / topMhz >= LEAST_SPEED_SPREAD;
}

export function chooseExponent(knobs: FitKnobs, isShown: boolean, guess?: number): number {
  return isShown ? knobs.between(EXPONENT.least, EXPONENT.most, guess) : EXPONENT.least;
}

/** `hottest` is the recording's, in °C. */
export function chooseLeakage(knobs: FitKnobs, busyWatts: number, hottest: number, guess?: Leakage): Leakage {
  const watts = knobs.between(0, LEAKAGE_SHARE.most * busyWatts, guess?.watts ?? LEAKAGE_SHARE.first * busyWatts);
  return { watts, at: Math.min(Math.round(hottest), HOTTEST_LEAK), doubling: LEAKAGE_DOUBLING };
}

/** Without a load, whatever heat is unexplained would pass for leakage. */
export function mayShowLeakage({ load, temperature }: Series): boolean {
  return load !== undefined && spreadOf(temperature) >= LEAKAGE_NEEDS.celsius;
}

/** `errorShare` is the error with it over that without. One near the end of its range stands in for something else. */
export function isLeakageShown({ watts }: Leakage, busyWatts: number, errorShare: number): boolean {
  return errorShare < LEAKAGE_NEEDS.errorShare && watts < LEAKAGE_SHARE.mostBelieved * busyWatts;
}

/** Without the leakage. */
export function wattsOf(series: Series, topMhz: number, { idleWatts, busyWatts, exponent }: HeatLaw): number[] {
  return activity(series, topMhz, exponent).map((share) => idleWatts + busyWatts * share);
}

/** How the measured power follows load, frequency and temperature. Without the first two, its highest value counts as full load. */
export function fitHeatLaw(series: Series, power: number[], topMhz: number): HeatLaw {
  const [low, high] = [quantile(power, EDGE), quantile(power, 1 - EDGE)];
  const exponentIsShown = showsExponent(series, topMhz);
  const seen = { idleWatts: low, busyWatts: high - low, exponent: EXPONENT.least };
  if (!activityVaries(series, topMhz)) return seen;

  const temperature = withoutGaps(series.temperature);
  const hottest = quantile(temperature, 1);
  const fit = (leaks: boolean, from?: HeatLaw) =>
    leastSquares<HeatLaw>({
      measured: power,
      predict: (law) =>
        wattsOf(series, topMhz, law).map(
          (watts, row) => watts + (law.leakage ? leakedWatts(law.leakage, temperature[row]!) : 0),
        ),
      build: (knobs) => ({
        idleWatts: knobs.between(0, high, from?.idleWatts),
        busyWatts: knobs.ratio(seen.busyWatts / 2, high * MOST_EXTRAPOLATION, from?.busyWatts),
        exponent: chooseExponent(knobs, exponentIsShown, from?.exponent),
        leakage: leaks ? chooseLeakage(knobs, seen.busyWatts, hottest) : undefined,
      }),
    });
  const plain = fit(false);
  if (!mayShowLeakage(series) || plain.rms < METER_PRECISION * high) return plain.model;
  const leaky = fit(true, plain.model);
  const leakage = leaky.model.leakage!;
  const swing = spreadOf(temperature.map((celsius) => leakedWatts(leakage, celsius)));
  const isShown = isLeakageShown(leakage, seen.busyWatts, leaky.rms / plain.rms) && leaky.rms < MOST_SCATTER * swing;
  return isShown ? leaky.model : plain.model;
}
