import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { knobsAt } from '../plant/knobs.js';
import { rootMeanSquare } from '../plant/series.js';

export interface Fitted<Model> {
  model: Model;
  rms: number;
}

/** As `Knobs`. The fit starts each number at its `guess`, if it has one. */
export interface FitKnobs {
  between(low: number, high: number, guess?: number): number;
  ratio(low: number, high: number, guess?: number): number;
}

export interface LeastSquaresProblem<Model> {
  /** Builds a model from the numbers that the fit chooses. */
  build(knobs: FitKnobs): Model;
  predict(model: Model): ArrayLike<number>;
  /** NaN where nothing was measured. */
  measured: number[];
}

const ROUNDS = { most: 14, iterations: 5, leastGain: 0.002 };
const DAMPING = { first: 0.03, factor: 8, most: 50 };
const GRADIENT_STEP = 1e-4;
/** Keeps a knob off its very ends, where its gradient is 0 and it could never come back. */
const FARTHEST = 7;
/** A guess starts at least this share of its range away from the ends. */
const GUESS_EDGE = 0.02;

/** Fits from the point where every knob without a guess stands at `start`, a share of its range. */
export function leastSquares<Model>(problem: LeastSquaresProblem<Model>, start = 0.5): Fitted<Model> {
  const { measured } = problem;
  // The library's parameters are unbounded. The logistic function keeps each knob within its range.
  const modelAt = (parameters: number[]) => problem.build(knobsAt((index) => 1 / (1 + Math.exp(-parameters[index]!))));
  const rmsAt = (parameters: number[]) => {
    const predicted = problem.predict(modelAt(parameters));
    return rootMeanSquare(measured.map((value, row) => value - predicted[row]!));
  };
  const rows = measured.flatMap((value, row) => (Number.isNaN(value) ? [] : row));
  const data = { x: rows, y: rows.map((row) => measured[row]!) };
  const curve = (parameters: number[]) => {
    const predicted = problem.predict(modelAt(parameters));
    return (row: number) => predicted[row]!;
  };

  let best = startingShares(problem, start).map((share) => Math.log(share / (1 - share)));
  const all = (value: number) => best.map(() => value);
  let rms = rmsAt(best);
  // The library goes on from a step that made things worse, so it runs in short rounds, each from the best so far.
  for (let round = 0, damping = DAMPING.first; round < ROUNDS.most && damping < DAMPING.most; round++) {
    best = levenbergMarquardt(data, curve, {
      initialValues: best,
      minValues: all(-FARTHEST),
      maxValues: all(FARTHEST),
      damping: damping * rows.length * rms ** 2 + Number.EPSILON,
      dampingStepDown: 3,
      gradientDifference: GRADIENT_STEP,
      maxIterations: ROUNDS.iterations,
    }).parameterValues;
    const before = rms;
    rms = rmsAt(best);
    if (rms < before && rms > before * (1 - ROUNDS.leastGain) && damping < DAMPING.first) break;
    damping = rms < before ? damping / DAMPING.factor : damping * DAMPING.factor;
  }
  return { model: modelAt(best), rms };
}

function startingShares(problem: LeastSquaresProblem<unknown>, start: number): number[] {
  const shares: number[] = [];
  const between = (low: number, high: number, guess = NaN) => {
    const guessed = Math.min(1 - GUESS_EDGE, Math.max(GUESS_EDGE, (guess - low) / (high - low)));
    shares.push(Number.isNaN(guessed) ? start : guessed);
    return low + (high - low) * shares.at(-1)!;
  };
  const ratio = (low: number, high: number, guess = NaN) =>
    Math.exp(between(Math.log(low), Math.log(high), Math.log(guess)));
  problem.build({ between, ratio });
  return shares;
}
