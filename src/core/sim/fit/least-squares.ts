import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { type Knobs, knobsAt } from '../plant/knobs.js';
import { rootMeanSquare } from '../plant/series.js';

export interface Fitted<Model> {
  model: Model;
  rms: number;
}

export interface LeastSquaresProblem<Model> {
  /** Builds a model from the numbers that the fit chooses. */
  build(knobs: Knobs): Model;
  predict(model: Model): ArrayLike<number>;
  /** NaN where nothing was measured. */
  measured: number[];
}

const ROUNDS = { most: 14, iterations: 5, leastGain: 0.002 };
const DAMPING = { first: 0.03, factor: 8, most: 50 };
const GRADIENT_STEP = 1e-4;
/** Keeps a knob off its very ends, where its gradient is 0 and it could never come back. */
const FARTHEST = 7;

/** Fits from the point where every knob stands at `start`, a share of its range. */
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

  const counter = knobsAt(() => start);
  problem.build(counter);
  const all = (value: number) => new Array<number>(counter.used).fill(value);
  let best = all(Math.log(start / (1 - start)));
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
