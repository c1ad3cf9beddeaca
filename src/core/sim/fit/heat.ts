import type { Knobs } from '../plant/knobs.js';
import { quantile } from '../plant/series.js';
import { leastSquares } from './least-squares.js';
import type { Series } from './recording.js';

/** Power is `idleWatts + busyWatts × load × speed ^ exponent`, where speed is a share of the top frequency. */
export interface HeatLaw {
  idleWatts: number;
  busyWatts: number;
  exponent: number;
}

/** From a fixed voltage to one that follows the frequency. The lowest credits throttling with the least. */
const EXPONENT = { least: 1, most: 3 };
const BUSY_LOAD = 0.5;
/** The frequency must vary by this share of the top one, under load, for its effect to show. */
const LEAST_SPEED_SPREAD = 0.15;
/** An input that moves by less than this share of its range teaches nothing. */
const LEAST_SPREAD = 0.08;
const EDGE = 0.02;
/** Full load may draw this many times the highest power that a partial load showed. */
const MOST_EXTRAPOLATION = 12;

/** From the lowest to the highest, leaving out stray values. */
export function spreadOf(values: number[]): number {
  return quantile(values, 1 - EDGE) - quantile(values, EDGE);
}

/** How hard the processor works in each row, from 0 to 1. */
function activity({ times, load, frequency }: Series, topMhz: number, exponent: number): number[] {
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

export function chooseExponent(knobs: Knobs, isShown: boolean): number {
  return isShown ? knobs.between(EXPONENT.least, EXPONENT.most) : EXPONENT.least;
}

export function wattsOf(series: Series, topMhz: number, { idleWatts, busyWatts, exponent }: HeatLaw): number[] {
  return activity(series, topMhz, exponent).map((share) => idleWatts + busyWatts * share);
}

/** How the measured power follows load and frequency. Without either, its highest value counts as full load. */
export function fitHeatLaw(series: Series, power: number[], topMhz: number): HeatLaw {
  const [low, high] = [quantile(power, EDGE), quantile(power, 1 - EDGE)];
  const isShown = showsExponent(series, topMhz);
  const seen = { idleWatts: low, busyWatts: high - low, exponent: EXPONENT.least };
  if (!activityVaries(series, topMhz)) return seen;
  return leastSquares<HeatLaw>({
    measured: power,
    predict: (law) => wattsOf(series, topMhz, law),
    build: (knobs) => ({
      idleWatts: knobs.between(0, high),
      busyWatts: knobs.ratio(seen.busyWatts / 2, high * MOST_EXTRAPOLATION),
      exponent: chooseExponent(knobs, isShown),
    }),
  }).model;
}
