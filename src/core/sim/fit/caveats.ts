import { UserError } from '../../errors.js';
import { known, mean, quantile, rootMeanSquare } from '../plant/series.js';
import { isLoadAverage } from '../plant/signals.js';
import { type Chain, rowSeconds } from './chain.js';
import type { Baseline, FitError } from './errors.js';
import { activityVaries, powerVaries, showsExponent, spreadOf } from './heat.js';
import type { Recording, Series } from './recording.js';

const LEAST = { readings: 30, seconds: 10, celsius: 4 };
/** A fit whose error is more than this share of a flat line's has explained too little. */
const MOST_UNEXPLAINED = 0.7;
const NEARLY_FULL_LOAD = 0.8;
const NEARLY_IDLE_LOAD = 0.4;
const POOR_RMS = 3;
/** In seconds. Rows further apart miss how a burst heats the die. */
const SLOW_ROWS = 3;

const HOW_TO_RECORD =
  'Record a minute of idle, five minutes of full load and five of idle, twice over: "thermanager thermonitor --output recording.csv".';

function refusal(name: string, problem: string): UserError {
  return new UserError(`${name} ${problem}. No plant was written.`, { hint: HOW_TO_RECORD });
}

/** `series` is the part that is to be fitted. */
export function refuseIfFlat(name: string, series: Series, topMhz: number): void {
  const { times, temperature, power } = series;
  const readings = known(temperature).length;
  if (readings < LEAST.readings || times.at(-1)! - times[0]! < LEAST.seconds) {
    const needed = `${LEAST.readings} readings over ${LEAST.seconds} s`;
    throw refusal(name, `is too short to learn from: the part to fit has ${readings} readings, and needs ${needed}`);
  }
  const flat = 'is too flat to learn from: in the part to fit,';
  const spread = spreadOf(temperature);
  if (spread < LEAST.celsius)
    throw refusal(
      name,
      `${flat} the temperature moves by ${spread.toFixed(1)} °C, and ${LEAST.celsius} °C is the least`,
    );
  if (!(power ? powerVaries(power) : activityVaries(series, topMhz)))
    throw refusal(name, `${flat} the load, frequency or power hardly changes`);
}

export function refuseIfUnexplained(name: string, { temperature }: Series, rms: number): void {
  const average = mean(temperature);
  if (rms <= MOST_UNEXPLAINED * rootMeanSquare(temperature.map((celsius) => celsius - average))) return;
  throw new UserError(
    `The temperature in ${name} does not follow its load, frequency or power. No plant was written.`,
    {
      hint: `Choose other columns with --temperature, --load, --frequency or --power.\n${HOW_TO_RECORD}`,
    },
  );
}

const ASSUMED_SCALE =
  'Without a measured power, watts, K/W and J/K share an assumed scale. Temperatures do not depend on it.';

/** Where the plant rests on an assumption, and not on the recording. A doubt is one that can make a tuned config too hot. */
export function caveats(
  { columns }: Recording,
  series: Series,
  chain: Chain,
  topMhz: number,
  { heldOut, baseline }: { heldOut: FitError; baseline: Baseline },
) {
  const { times, load, frequency, power } = series;
  const highestLoad = load ? quantile(load, 1) : 1;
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
      highestLoad < NEARLY_FULL_LOAD,
      `The load never passes ${Math.round(100 * highestLoad)}%, so full load is a guess. Record with every core busy.`,
    ],
    [
      slowest > times.at(-1)! - times[0]!,
      'The device had not warmed through, so its temperature under a long load is a guess. Record for longer.',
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
