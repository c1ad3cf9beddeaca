import { ThermalNetwork } from '../plant/network.js';
import { known, quantile, spreadOf } from '../plant/series.js';
import { AMBIENT, type Plant } from '../plant/types.js';
import { chooseExponent, chooseLeakage, type HeatLaw, showsExponent, wattsOf } from './heat.js';
import { type FitKnobs, type Fitted, leastSquares } from './least-squares.js';
import type { Series } from './recording.js';

/** Nodes in a row, from the heated one to the air. */
export interface Chain extends Pick<Plant, 'ambient' | 'nodes' | 'links' | 'fans'> {
  law: HeatLaw;
  /** Of the sensor, in seconds. */
  lag: number;
  /** The temperature of each node at the first row. */
  start: number[];
  /** How much of the time before a row its inputs stand for: loggers differ on that. */
  lookBack: number;
}

/** What is known before the fit. */
export interface Givens {
  topMhz: number;
  /** With a measured power, the law that it follows. */
  law?: HeatLaw;
  /** Without one, the watts that full load adds. */
  busyWatts: number;
  ambient?: number;
  /** The sensor's lag in seconds, if the user knows it. */
  lag?: number;
}

/** What one fit may choose, and where it starts. */
export interface Form {
  nodes: number;
  /** Whether to fit a leakage. A given law has its own. */
  leaks?: boolean;
  /** The range of a lag that is to be fitted, and a guess at it, in seconds. */
  lag?: { least: number; most: number; guess: number };
  /** The die's time constant in seconds, if it is not to be fitted. */
  dieSeconds?: number;
  /** A chain to start from. If it has fewer nodes, they stand for the last ones. */
  from?: Chain;
  /** Where the knobs without a guess start, as a share of their range. */
  start?: number;
}

const NODE_NAMES = [['die'], ['die', 'body'], ['die', 'spreader', 'body']];
export const MOST_NODES = NODE_NAMES.length;
/** A resistance lies within these multiples of the temperature's spread over the power's. */
const RESISTANCE = { least: 0.02, most: 15, ofNewNode: 0.1 };
const MOST_FAN_GAIN = 20;
const MOST_IDLE_RATIO = 10;
/** In °C. The air is no colder than a cold room, unless the device itself is nearly as cold. */
const COLDEST_AIR = { room: 10, belowDevice: 15 };
const SHORTEST_SECONDS = 0.1;
const TIME_CONSTANT_RATIO = 2;
/** A hidden node starts at up to this many times the first reading's rise over the air. */
const MOST_START_SHARE = 1.2;

export function fitForm(series: Series, givens: Givens, form: Form): Fitted<Chain> {
  const problem = {
    measured: series.temperature,
    build: builderOf(series, givens, form),
    predict: (chain: Chain) => freeRun(chain, series, givens.topMhz),
  };
  return leastSquares(problem, form.start);
}

/** What the chain's sensor shows in each row, from the inputs alone: no reading after the first corrects it. */
export function freeRun(chain: Chain, series: Series, topMhz: number): number[] {
  const { times, fan, power = wattsOf(series, topMhz, chain.law) } = series;
  const node = chain.nodes[0]!.name;
  // A measured power has the leakage in it.
  const sources = series.power ? [] : [{ node, leakage: chain.law.leakage }];
  const network = new ThermalNetwork({ ...chain, sensors: [{ node, lag: chain.lag }], sources });
  network.temperatures.set(chain.start);
  const before = (values: number[], row: number) =>
    values[row - 1]! + chain.lookBack * (values[row]! - values[row - 1]!);
  return times.map((time, row) => {
    if (row > 0) {
      network.heat[0] = before(power, row);
      if (fan) network.setFan(0, before(fan, row));
      network.advance(time - times[row - 1]!);
    }
    return network.sensed(0);
  });
}

/** Of each node against the link that cools it, in seconds. */
export function secondsOf({ nodes, links }: Chain): number[] {
  return nodes.map(({ capacity }, index) => capacity * links[index]!.resistance);
}

/** The mean time from one row to the next. */
export function rowSeconds({ times }: Series): number {
  return Math.max(SHORTEST_SECONDS, (times.at(-1)! - times[0]!) / times.length);
}

function builderOf(series: Series, givens: Givens, form: Form): (knobs: FitKnobs) => Chain {
  const { times, temperature, power } = series;
  const { topMhz, busyWatts } = givens;
  const { from, dieSeconds } = form;
  const names = NODE_NAMES[form.nodes - 1]!;
  const duration = times.at(-1)! - times[0]!;
  const watts = power ?? wattsOf(series, topMhz, givens.law ?? { idleWatts: 0, busyWatts, exponent: 1 });
  const scale = spreadOf(temperature) / spreadOf(watts);
  const [first, coolest, hottest] = [known(temperature)[0]!, quantile(temperature, 0), quantile(temperature, 1)];
  const coldestAir = Math.min(COLDEST_AIR.room, coolest - COLDEST_AIR.belowDevice);
  const exponentIsShown = showsExponent(series, topMhz);
  const guess = from && guessesFrom(from, form.nodes, scale);
  const mostIdle = busyWatts * MOST_IDLE_RATIO;

  return (knobs) => {
    const ambient = givens.ambient ?? knobs.between(coldestAir, coolest + 1, from?.ambient);
    const law = givens.law ?? {
      busyWatts,
      idleWatts: mostIdle * knobs.between(0, 1, from && (from.law.idleWatts / mostIdle) ** (1 / 4)) ** 4,
      exponent: chooseExponent(knobs, exponentIsShown, from?.law.exponent),
      leakage: form.leaks ? chooseLeakage(knobs, busyWatts, hottest, from?.law.leakage) : undefined,
    };
    const links = names.map((name, index) => ({
      from: name,
      to: names[index + 1] ?? AMBIENT,
      resistance: scale * knobs.ratio(RESISTANCE.least, RESISTANCE.most, guess?.resistances[index]),
    }));

    // Each node is slower and no lighter than the one before it, and none is much slower than the recording shows.
    let [seconds, capacity] = [rowSeconds(series) / TIME_CONSTANT_RATIO, 0];
    const nodes = links.map(({ from: name, resistance }, index) => {
      const slowest = (2 * duration) / TIME_CONSTANT_RATIO ** (links.length - 1 - index);
      const given = index === 0 ? dieSeconds : undefined;
      seconds = given ?? knobs.ratio(seconds * TIME_CONSTANT_RATIO, slowest, guess?.seconds[index]);
      capacity = Math.max(capacity, seconds / resistance);
      return { name, capacity };
    });

    const last = links.at(-1)!;
    const fans = series.fan && [
      { ...last, name: 'fan', resistance: last.resistance / knobs.ratio(1, MOST_FAN_GAIN, guess?.fanGain) },
    ];
    const hidden = names
      .slice(1)
      .map((_, index) => ambient + (first - ambient) * knobs.between(0, MOST_START_SHARE, guess?.starts[index + 1]));
    const lookBack = knobs.between(0, 1, from?.lookBack);
    const lag = form.lag ? knobs.ratio(form.lag.least, form.lag.most, form.lag.guess) : (givens.lag ?? 0);
    return { ambient, nodes, links, fans, law, lag, start: [first, ...hidden], lookBack };
  };
}

/** For each of `count` nodes, in the terms of the knobs. Nodes that the chain lacks come first, and start small. */
function guessesFrom(chain: Chain, count: number, scale: number) {
  const { links, fans, start, ambient } = chain;
  const padded = (values: number[], filler: number) =>
    [...new Array<number>(count).fill(filler), ...values].slice(-count);
  return {
    resistances: padded(
      links.map(({ resistance }) => resistance / scale),
      RESISTANCE.ofNewNode,
    ),
    seconds: padded(secondsOf(chain), SHORTEST_SECONDS),
    starts: padded(
      start.map((celsius) => (celsius - ambient) / (start[0]! - ambient)),
      1,
    ),
    fanGain: fans && links.at(-1)!.resistance / fans[0]!.resistance,
  };
}
