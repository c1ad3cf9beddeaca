import { type Chain, fitForm, type Givens, MOST_NODES } from './chain.js';
import { isLeakageShown, mayShowLeakage } from './heat.js';
import type { Fitted } from './least-squares.js';
import type { Series } from './recording.js';

/** One more node must cut the error to this share, or it would only be fitting noise. */
const WORTH_A_NODE = 0.93;
const STARTS = [0.5, 0.3];

/** The simplest chain that explains the rows. Its sensor has no lag, unless one is given. */
export function chooseChain(series: Series, givens: Givens): Fitted<Chain> {
  let best: Fitted<Chain> | undefined;
  for (let nodes = 1; nodes <= MOST_NODES; nodes++) {
    const fitted = withLeakageIfShown(series, givens, nodes);
    if (best && !(fitted.rms < best.rms * WORTH_A_NODE)) break;
    best = fitted;
  }
  return best!;
}

function withLeakageIfShown(series: Series, givens: Givens, nodes: number): Fitted<Chain> {
  const plain = closest(STARTS.map((start) => fitForm(series, givens, { nodes, start })));
  if (givens.law || !mayShowLeakage(series)) return plain;
  const leaky = fitForm(series, givens, { nodes, leaks: true, from: plain.model });
  return isLeakageShown(leaky.model.law.leakage!, givens.busyWatts, leaky.rms / plain.rms) ? leaky : plain;
}

export function closest<Each extends { rms: number }>(fits: Each[]): Each {
  return fits.reduce((best, next) => (next.rms < best.rms ? next : best));
}
