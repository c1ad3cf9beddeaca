import type { Knobs } from '../plant/knobs.js';
import { ThermalNetwork } from '../plant/network.js';
import { known, quantile } from '../plant/series.js';
import { AMBIENT, type Plant } from '../plant/types.js';
import { chooseExponent, type HeatLaw, showsExponent, spreadOf, wattsOf } from './heat.js';
import { type Fitted, leastSquares } from './least-squares.js';
import type { Series } from './recording.js';

/** Nodes in a row, from the heated one to the air. */
export interface Chain extends Pick<Plant, 'ambient' | 'nodes' | 'links' | 'fans'> {
  law: HeatLaw;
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
}

const NODE_NAMES = [['die'], ['die', 'body'], ['die', 'spreader', 'body']];
/** One more node must cut the error to this share, or it would only be fitting noise. */
const WORTH_A_NODE = 0.93;
const STARTS = [0.5, 0.3];
/** A resistance lies within these multiples of the temperature's spread over the power's. */
const RESISTANCE = { least: 0.02, most: 15 };
const MOST_FAN_GAIN = 20;
const MOST_IDLE_RATIO = 10;
/** In °C. The air is no colder than a cold room, unless the device itself is nearly as cold. */
const COLDEST_AIR = { room: 10, belowDevice: 15 };
const SHORTEST_SECONDS = 0.1;
const TIME_CONSTANT_RATIO = 2;
/** A hidden node starts at up to this many times the first reading's rise over the air. */
const MOST_START_SHARE = 1.2;

/** The simplest chain that explains the rows. */
export function fitChain(series: Series, givens: Givens): Fitted<Chain> {
  let best: Fitted<Chain> | undefined;
  for (const names of NODE_NAMES) {
    const problem = {
      measured: series.temperature,
      build: builderOf(series, givens, names),
      predict: (chain: Chain) => freeRun(chain, series, givens.topMhz),
    };
    const fitted = STARTS.map((start) => leastSquares(problem, start)).reduce((a, b) => (b.rms < a.rms ? b : a));
    if (best && !(fitted.rms < best.rms * WORTH_A_NODE)) break;
    best = fitted;
  }
  return best!;
}

/** The chain's temperature in each row, from the inputs alone: no reading after the first corrects it. */
export function freeRun(chain: Chain, series: Series, topMhz: number): number[] {
  const { times, fan, power = wattsOf(series, topMhz, chain.law) } = series;
  const network = new ThermalNetwork(chain);
  network.temperatures.set(chain.start);
  const before = (values: number[], row: number) =>
    values[row - 1]! + chain.lookBack * (values[row]! - values[row - 1]!);
  return times.map((time, row) => {
    if (row > 0) {
      network.heat[0] = before(power, row);
      if (fan) network.setFan(0, before(fan, row));
      network.advance(time - times[row - 1]!);
    }
    return network.temperatures[0]!;
  });
}

function builderOf(series: Series, givens: Givens, names: string[]): (knobs: Knobs) => Chain {
  const { times, temperature, power } = series;
  const { topMhz, busyWatts } = givens;
  const duration = times.at(-1)! - times[0]!;
  const shortest = Math.max(SHORTEST_SECONDS, duration / times.length);
  const watts = power ?? wattsOf(series, topMhz, givens.law ?? { idleWatts: 0, busyWatts, exponent: 1 });
  const scale = spreadOf(temperature) / spreadOf(watts);
  const [first, coolest] = [known(temperature)[0]!, quantile(temperature, 0)];
  const coldestAir = Math.min(COLDEST_AIR.room, coolest - COLDEST_AIR.belowDevice);
  const exponentIsShown = showsExponent(series, topMhz);

  return (knobs) => {
    const ambient = givens.ambient ?? knobs.between(coldestAir, coolest + 1);
    const law = givens.law ?? {
      busyWatts,
      idleWatts: busyWatts * MOST_IDLE_RATIO * knobs.between(0, 1) ** 4,
      exponent: chooseExponent(knobs, exponentIsShown),
    };
    const links = names.map((from, index) => ({
      from,
      to: names[index + 1] ?? AMBIENT,
      resistance: scale * knobs.ratio(RESISTANCE.least, RESISTANCE.most),
    }));

    // Each node is slower and no lighter than the one before it, and none is much slower than the recording shows.
    let [seconds, capacity] = [shortest / TIME_CONSTANT_RATIO, 0];
    const nodes = links.map(({ from, resistance }, index) => {
      const slowest = (2 * duration) / TIME_CONSTANT_RATIO ** (links.length - 1 - index);
      seconds = knobs.ratio(seconds * TIME_CONSTANT_RATIO, slowest);
      capacity = Math.max(capacity, seconds / resistance);
      return { name: from, capacity };
    });

    const last = links.at(-1)!;
    const fans = series.fan && [{ ...last, name: 'fan', resistance: last.resistance / knobs.ratio(1, MOST_FAN_GAIN) }];
    const hidden = names.slice(1).map(() => ambient + (first - ambient) * knobs.between(0, MOST_START_SHARE));
    return { ambient, nodes, links, fans, law, start: [first, ...hidden], lookBack: knobs.between(0, 1) };
  };
}
