import { UserError } from '../../errors.js';
import { known, mean, quantile, rootMeanSquare } from '../plant/series.js';
import { isLoadAverage } from '../plant/signals.js';
import type { Chain } from './chain.js';
import { activityVaries, powerVaries, showsExponent, spreadOf } from './heat.js';
import type { Recording, Series } from './recording.js';

const LEAST = { readings: 30, seconds: 10, celsius: 4 };
/** A fit whose error is more than this share of a flat line's has explained too little. */
const MOST_UNEXPLAINED = 0.7;
const NEARLY_FULL_LOAD = 0.8;
const NEARLY_IDLE_LOAD = 0.4;
const POOR_RMS = 3;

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

/** Where the plant rests on an assumption, and not on the recording. */
export function caveats({ columns }: Recording, series: Series, chain: Chain, topMhz: number, heldOutRms: number) {
  const { times, load, frequency, power } = series;
  const highestLoad = load ? quantile(load, 1) : 1;
  const slowest = chain.nodes.at(-1)!.capacity * (chain.fans?.[0] ?? chain.links.at(-1)!).resistance;
  const cases: [applies: unknown, text: string][] = [
    [!power, 'Without a measured power, watts, K/W and J/K share an assumed scale. Temperatures do not depend on it.'],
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
    [heldOutRms > POOR_RMS, 'The plant predicts the held-out part poorly. Do not trust a config that is tuned on it.'],
  ];
  return cases.filter(([applies]) => applies).map(([, text]) => text);
}
