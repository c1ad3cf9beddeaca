import { quantile } from '../plant/series.js';
import { isLoadAverage } from '../plant/signals.js';
import { type Chain, rowSeconds } from './chain.js';
import type { Baseline, FitError } from './errors.js';
import { showsExponent } from './heat.js';
import { LAG } from './lag.js';
import type { Recording, Series } from './recording.js';

const NEARLY_FULL = 0.8;
const NEARLY_IDLE_LOAD = 0.4;
const POOR_RMS = 3;
/** In seconds. Rows further apart miss how a burst heats the die. */
const SLOW_ROWS = 3;

const ASSUMED_SCALE =
  'Without a measured power, watts, K/W and J/K share an assumed scale. Temperatures do not depend on it.';

/** In °C. */
const LIKELY_AIR = { least: 11, most: 40 };

interface Outcome {
  heldOut: FitError;
  baseline: Baseline;
  airIsFitted: boolean;
  /** The longest lag that the rows leave open, in seconds. */
  slowestLag: number;
}

/** Where the plant rests on an assumption, and not on the recording. A doubt is one that can make a tuned config too hot. */
export function caveats(
  { columns }: Recording,
  series: Series,
  chain: Chain,
  topMhz: number,
  { heldOut, baseline, airIsFitted, slowestLag }: Outcome,
) {
  const { times, load, frequency, power, fan } = series;
  const highestLoad = load ? quantile(load, 1) : 1;
  const fastestFan = fan ? quantile(fan, 1) : 1;
  const slowest = chain.nodes.at(-1)!.capacity * (chain.fans?.[0] ?? chain.links.at(-1)!).resistance;
  const cases: [applies: unknown, text: string][] = [
    [!power, ASSUMED_SCALE],
    [
      !showsExponent(series, topMhz),
      'The recording does not show what a lower frequency saves, so power is taken to fall in step with it.',
    ],
    [
      !load && frequency && !power,
      'Without a load, an idle processor looks like a slow one, which flatters throttling.',
    ],
    [!load && !frequency, 'Without a load, the highest power in the recording is taken for full load.'],
    [
      columns.load?.some(isLoadAverage),
      'A load average lags by a minute, so the plant may blame idle power for what the load did. Record the load in percent.',
    ],
    [
      load && quantile(load, 0) > NEARLY_IDLE_LOAD,
      'The device is never idle in the fitted part, so its idle power is a guess.',
    ],
    [
      highestLoad < NEARLY_FULL,
      `The load never passes ${Math.round(100 * highestLoad)}%, so full load is a guess. Record with every core busy.`,
    ],
    [
      fastestFan < NEARLY_FULL,
      `The fan never passes ${Math.round(100 * fastestFan)}%, so how well it cools at full speed is a guess.`,
    ],
    [
      slowest > times.at(-1)! - times[0]!,
      'The device had not warmed through, so its temperature under a long load is a guess. Record for longer.',
    ],
    [
      airIsFitted && (chain.ambient < LIKELY_AIR.least || chain.ambient > LIKELY_AIR.most),
      `The air comes out at ${chain.ambient.toFixed(0)} °C, so the recording may not show how the device cools in the long run. If you know the air's temperature, give --ambient.`,
    ],
    [
      slowestLag > LAG.most - 1,
      `The sensor may lag by more than ${LAG.most} s, the most that is allowed for. If you know its lag, give --sensor-lag.`,
    ],
    [
      rowSeconds(series) > SLOW_ROWS,
      `The rows are ${rowSeconds(series).toFixed(0)} s apart, so how fast a burst heats the device is a guess. Record a row a second.`,
    ],
    [
      !baseline.beaten,
      `The plant does not beat the baseline: on the held-out part, it is no real gain on assuming a steady ${baseline.celsius.toFixed(1)} °C.`,
    ],
    [heldOut.rms > POOR_RMS, 'The plant predicts the held-out part poorly. Do not trust a config that is tuned on it.'],
  ];
  return cases.filter(([applies]) => applies).map(([, text]) => ({ text, isDoubt: text !== ASSUMED_SCALE }));
}
