import { UserError } from '../../base/errors.js';
import { known, mean, quantile, rootMeanSquare, spreadOf } from '../plant/series.js';
import { activity, activityVaries, powerVaries } from './heat.js';
import type { Recording, Series } from './recording.js';
import { sensorQuality } from './sensor.js';

const LEAST = { readings: 30, seconds: 10, celsius: 4 };
/** A fit whose error is more than this share of a flat line's has explained too little. */
const MOST_UNEXPLAINED = 0.85;
/** A row stands out from the usual ones if it differs by this share of the highest. */
const STANDS_OUT = 0.25;
const BUSY_LOAD = 0.5;
/** Jumps from row to row are the cause if they make up this share of the error. */
const MOSTLY_JUMPS = 0.7;

const HOW_TO_RECORD =
  'Record a minute of idle, five minutes of full load and five of idle, twice over: "thermanager thermonitor --output recording.csv".';

/** The recording cannot give a plant. `problem` says why, as a sentence. */
export class Unfit extends UserError {
  constructor(
    readonly problem: string,
    advice?: string,
  ) {
    super(`${problem} No plant was written.`, { hint: [advice, HOW_TO_RECORD].filter(Boolean).join('\n') });
  }
}

/** `series` is the part that is to be fitted. */
export function refuseIfFlat(recording: Recording, series: Series, topMhz: number): void {
  const { name, series: whole, isCut } = recording;
  const readings = known(series.temperature).length;
  const seconds = series.times.at(-1)! - series.times[0]! || 0;
  if (readings < LEAST.readings || seconds < LEAST.seconds) {
    const part = isCut ? 'it pauses, and the part of its longest stretch to fit' : 'the part to fit';
    const has = `${readings} readings over ${seconds.toFixed(0)} s`;
    const needs = `${LEAST.readings} readings over ${LEAST.seconds} s`;
    throw new Unfit(`${name} is too short to learn from: ${part} has ${has}, and needs ${needs}.`);
  }

  const cause = flatness(series, topMhz);
  if (cause === undefined) return;
  const changesLater = flatness(whole, topMhz) === undefined;
  throw new Unfit(
    `${name} is too flat to learn from: ${cause}.`,
    changesLater ? 'It changes only in the part that is held out. Lower --hold-out, or record on.' : undefined,
  );
}

/** Why the rows teach nothing, if they do not. Steady inputs come first, since they are why a temperature stays steady. */
export function flatness(series: Series, topMhz: number): string | undefined {
  return steadyInputs(series, topMhz) ?? steadyTemperature(series);
}

function steadyInputs(series: Series, topMhz: number): string | undefined {
  const { load, frequency, power } = series;
  if (power ? powerVaries(power) : activityVaries(series, topMhz)) return undefined;
  const effort = power ?? activity(series, topMhz, 1);
  const usual = quantile(effort, 0.5);
  const apart = STANDS_OUT * (power ? quantile(power, 1) : 1);
  const [idle, busy] = [-1, 1].map((side) => effort.filter((value) => side * (value - usual) > apart).length) as [
    number,
    number,
  ];
  const only = (count: number) => `only ${count} of the ${effort.length} to fit`;
  if (idle > busy) return `it has too few idle rows, ${only(idle)}`;
  if (busy > 0) return `it has too few busy rows, ${only(busy)}`;

  if (load) {
    const percent = 100 * quantile(load, 0.5);
    const lacking = percent >= 100 * BUSY_LOAD ? 'idle' : 'busy';
    return `it has no ${lacking} rows to fit, as the load stays near ${percent.toFixed(0)}%`;
  }
  const [input, level] = power
    ? ['power', `${usual.toFixed(1)} W`]
    : ['frequency', `${mean(frequency!).toFixed(0)} MHz`];
  return `it has no load, and in the part to fit the ${input} stays near ${level}`;
}

function steadyTemperature({ temperature }: Series): string | undefined {
  const spread = spreadOf(temperature);
  if (spread >= LEAST.celsius) return undefined;
  return `in the part to fit, the temperature moves by ${spread.toFixed(1)} °C, and ${LEAST.celsius} °C is the least`;
}

export function refuseIfUnexplained(name: string, series: Series, rms: number): void {
  const average = mean(series.temperature);
  const flatRms = rootMeanSquare(series.temperature.map((celsius) => celsius - average));
  if (rms <= MOST_UNEXPLAINED * flatRms) return;
  const inputs = (['load', 'frequency', 'power'] as const).filter((input) => series[input]).join(', ');
  const errors = `the best plant is ${rms.toFixed(1)} °C RMS off, and a flat line ${flatRms.toFixed(1)}`;
  throw new Unfit(
    `The temperature in ${name} does not follow its inputs (${inputs}): ${errors}.`,
    `${unseenCause(series, rms)} Choose other columns with --temperature, --load, --frequency, --power or --fan.`,
  );
}

function unseenCause({ temperature, load }: Series, rms: number): string {
  if (sensorQuality(temperature).noise > MOSTLY_JUMPS * rms)
    return 'It jumps about from row to row: the rows may be too far apart, or those of several devices.';
  return load ? 'Another chip, or a fan, may move it.' : 'There is no load, which may be what moves it.';
}
