import { known, quantile, rootMeanSquare } from '../plant/series.js';

/** A finer step than this, in °C, makes no difference to a config. */
const FINEST_STEP = 0.05;
/** Quick changes skip values, so the step shows in the closest of neighbouring readings: this share of them. */
const CLOSE_NEIGHBOURS = 0.2;
/** The largest bends are changes of load, not noise. Leaving them out shrinks normal noise by a known factor. */
const TRIM = { kept: 0.95, shrinks: 0.87 };
/** The variance of `a - 2b + c` for independent readings, and of rounding to a step, as multiples. */
const BEND_VARIANCE = 6;
const ROUNDING_VARIANCE = 1 / 12;

/** The noise and the rounding of a sensor, in °C, from its readings. */
export function sensorQuality(temperature: number[]): { noise: number; step: number } {
  const readings = known(temperature);
  const distinct = [...new Set(readings)].sort((a, b) => a - b);
  const usualGap = quantile(
    distinct.slice(1).map((value, index) => value - distinct[index]!),
    CLOSE_NEIGHBOURS,
  );
  const step = usualGap >= FINEST_STEP ? usualGap : 0;

  const bends = readings.slice(2).map((value, row) => Math.abs(value - 2 * readings[row + 1]! + readings[row]!));
  const largest = quantile(bends, TRIM.kept);
  const spread = rootMeanSquare(bends.filter((bend) => bend <= largest)) / TRIM.shrinks;
  return { noise: Math.sqrt(Math.max(0, spread ** 2 / BEND_VARIANCE - ROUNDING_VARIANCE * step ** 2)), step };
}
