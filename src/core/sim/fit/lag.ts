// A slow die with a quick sensor gives the same readings as a quick die with a slow sensor, but only the second gets
// hotter than it shows. A recording proves a lag only when both are slow: the reading then starts to rise gently.
import { known } from '../plant/series.js';
import type { SlowSensor } from '../plant/types.js';
import { type Chain, fitForm, type Givens, MOST_NODES, rowSeconds, secondsOf } from './chain.js';
import { closest } from './choose-chain.js';
import type { Fitted } from './least-squares.js';
import type { Series } from './recording.js';

/** In seconds. A longer delay is taken for the warming of the device itself. */
export const LAG = { least: 0.1, most: 20 };
/** In seconds. A quicker die would make runs slower, and hardly hotter. */
const QUICK_DIE = 0.7;
/** A lag must cut the error to this share, gain more in twice the log-likelihood than noise does, and span some of a row. */
const LAG_NEEDS = { errorShare: 0.97, likelihood: 25, rows: 0.25 };
/** An error up to this many times the least explains the rows as well. */
const AS_GOOD = 1.05;

/** The chain with a lag if the rows show one, and the reading of the rows in which all quick delay is the sensor's. */
export function fitLag(series: Series, givens: Givens, plain: Fitted<Chain>) {
  const slow = slowSensorFit(series, givens, plain.model);
  const lagging = laggingFit(series, givens, slow.model, plain.model);
  const likelihood = 2 * known(series.temperature).length * Math.log(plain.rms / lagging.rms);
  const isShown =
    lagging.model.lag > LAG_NEEDS.rows * rowSeconds(series) &&
    lagging.rms < plain.rms * LAG_NEEDS.errorShare &&
    likelihood > LAG_NEEDS.likelihood;
  return { ...(isShown ? lagging : plain), slowSensor: withQuickDie(slow.model) };
}

/** The lag takes the place of the die's time constant, or else stands before it with a new die. */
function slowSensorFit(series: Series, givens: Givens, plain: Chain): Fitted<Chain> {
  const fixed = { ...givens, law: plain.law, ambient: plain.ambient };
  // A die much quicker than the rows would take many steps to run, and look no different.
  const dieSeconds = Math.max(QUICK_DIE, rowSeconds(series) / 2);
  const count = plain.nodes.length;
  const seconds = secondsOf(plain);
  const fit = (nodes: number, guess: number) =>
    fitForm(series, fixed, { nodes, dieSeconds, from: plain, lag: { ...LAG, guess } });
  const fits = [
    ...(count > 1 ? [fit(count, seconds[0]!)] : []),
    ...(count > 2 ? [fit(count - 1, seconds[1]!)] : []),
    ...(count < MOST_NODES ? [fit(count + 1, seconds[0]! / 2)] : []),
  ];
  const enough = closest(fits).rms * AS_GOOD;
  return fits.filter(({ rms }) => rms <= enough).reduce((a, b) => (b.model.lag > a.model.lag ? b : a));
}

/** Of two delays that the rows cannot tell apart, it starts with the longer as the sensor's, which is the safer way round. */
function laggingFit(series: Series, givens: Givens, slow: Chain, plain: Chain): Fitted<Chain> {
  const [die, ...others] = slow.nodes;
  const seconds = Math.max(rowSeconds(series), slow.lag / 3);
  const from = { ...slow, nodes: [{ ...die!, capacity: seconds / slow.links[0]!.resistance }, ...others] };
  const form = { nodes: slow.nodes.length, from, lag: { ...LAG, guess: (2 * slow.lag) / 3 } };
  return fitForm(series, givens, { ...form, leaks: plain.law.leakage !== undefined });
}

/** Hands the rest of the die's delay to the sensor. */
function withQuickDie(chain: Chain): SlowSensor {
  const { nodes, links, fans, lag } = chain;
  const die = { ...nodes[0]!, capacity: QUICK_DIE / links[0]!.resistance };
  return { lag: Math.min(LAG.most, lag + secondsOf(chain)[0]! - QUICK_DIE), nodes: nodes.with(0, die), links, fans };
}
