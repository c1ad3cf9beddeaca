import { known, mean, quantile, rootMeanSquare } from '../plant/series.js';

/** One free run through the whole recording, beside what was measured. */
export interface Curves {
  times: number[];
  measured: number[];
  model: number[];
}

export interface FitError {
  /** In seconds from the first row used. */
  from: number;
  to: number;
  /** In °C. */
  rms: number;
  worst: number;
}

/** The error on the held-out part of a guess that needs no model: that the temperature stays at `celsius`. */
export interface Baseline extends FitError {
  /** Of the fitted part: whichever does better. */
  kind: 'mean' | 'last reading';
  celsius: number;
  /** Whether the plant does clearly better. */
  beaten: boolean;
}

/** To beat the baseline, a plant must cut its error to this share. */
const CLEARLY_BETTER = 0.9;

export function errorOf({ times, measured, model }: Curves, start: number, end: number): FitError {
  const errors = known(measured.slice(start, end).map((celsius, row) => Math.abs(celsius - model[start + row]!)));
  return { from: times[start]!, to: times[end - 1]!, rms: rootMeanSquare(errors), worst: quantile(errors, 1) };
}

export function baselineOf(curves: Curves, split: number, heldOut: FitError): Baseline {
  const seen = known(curves.measured.slice(0, split));
  const staying = (kind: Baseline['kind'], celsius: number): Baseline => {
    const error = errorOf({ ...curves, model: curves.times.map(() => celsius) }, split, curves.times.length);
    return { kind, celsius, ...error, beaten: heldOut.rms < CLEARLY_BETTER * error.rms };
  };
  const [average, last] = [staying('mean', mean(seen)), staying('last reading', seen.at(-1)!)];
  return last.rms < average.rms ? last : average;
}
