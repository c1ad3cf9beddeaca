import { basename } from 'node:path';
import { UserError } from '../../base/errors.js';
import { partOf } from '../plant/guess-columns.js';
import { mean, quantile, spreadOf } from '../plant/series.js';
import type { Evidence, Plant, PlantFan } from '../plant/types.js';
import { caveats } from './caveats.js';
import { type Chain, freeRun, type Givens } from './chain.js';
import { chooseChain, closest } from './choose-chain.js';
import { type Baseline, baselineOf, type Curves, errorOf, type FitError } from './errors.js';
import { activityVaries, fitHeatLaw, powerVaries } from './heat.js';
import { fitLag } from './lag.js';
import { mapSeries, type Recording, type Series, thinned } from './recording.js';
import { flatness, refuseIfFlat, refuseIfUnexplained, Unfit } from './refusals.js';
import { sensorQuality } from './sensor.js';

export const DEFAULT_HOLD_OUT = 30;
/** Benchmarks often save their load for last, so less is held out if the rest would be flat. */
const HOLD_OUTS = [DEFAULT_HOLD_OUT, 20, 10, 5];
const ROOM_CELSIUS = 25;
/** What full load is taken to add, when no power was measured. */
const ASSUMED_WATTS = 5;
const MOST_ROWS = 2500;
/** In seconds. */
const LONGEST_GIVEN_LAG = 120;
const STUCK_LOAD = { spread: 0.05, highest: 0.3, celsius: 10 };
const LEAST_FAN_SPREAD = 0.15;
const SIGNIFICANT_DIGITS = 4;

export interface FitOptions {
  /** The air's temperature during the recording, in °C. */
  ambient?: number;
  /** The percentage at the end of the recording that is kept for the test. */
  holdOut?: number;
  /** The sensor's lag in seconds, if it is known. */
  lag?: number;
}

export interface Fit {
  plant: Plant;
  fitted: FitError;
  heldOut: FitError;
  baseline: Baseline;
  notes: string[];
  curves: Curves;
}

/** Fits the first of a log's recordings that gives a plant. If none does, it throws what is wrong with the first. */
export function fitFirstUsable(recordings: Recording[], options: FitOptions = {}) {
  const passedOver: { recording: Recording; error: Unfit }[] = [];
  for (const recording of recordings) {
    try {
      return { recording, fit: fitPlant(recording, options), passedOver };
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      passedOver.push({ recording, error });
    }
  }
  throw passedOver[0]!.error;
}

/** Fits a plant to the first part of a recording, and tests it on the rest. */
export function fitPlant(recording: Recording, options: FitOptions = {}): Fit {
  const { ambient, lag } = options;
  const { name } = recording;
  if (lag !== undefined && lag > LONGEST_GIVEN_LAG)
    throw new UserError(`A sensor that lags ${lag} s cannot guard a device.`, {
      hint: `Give a --sensor-lag of up to ${LONGEST_GIVEN_LAG}s.`,
    });
  const topMhz = quantile(recording.series.frequency ?? [], 1);
  const splits = (options.holdOut === undefined ? HOLD_OUTS : [options.holdOut]).map((percent) =>
    splitAt(recording.series, percent, topMhz),
  );
  const { holdOut, split, unused, seen } = splits.find((each) => !flatness(each.seen, topMhz)) ?? splits[0]!;
  refuseIfFlat(recording, seen, topMhz);

  const training = thinned(seen, MOST_ROWS);
  const { power } = training;
  // Without watts, idle power and a warmer room look the same.
  const room = power ? undefined : Math.min(ROOM_CELSIUS, Math.ceil(quantile(seen.temperature, 0)));
  const law = power && fitHeatLaw(training, power, topMhz);
  const givens = { topMhz, law, busyWatts: ASSUMED_WATTS, ambient: ambient ?? room, lag };
  const { ignored, ...plain } = bestChain(training, givens);
  refuseIfUnexplained(name, training, plain.rms);
  const { model: chain, slowSensor } =
    lag === undefined ? fitLag({ ...training, ...ignored }, givens, plain) : { ...plain, slowSensor: undefined };

  const whole = { ...recording.series, ...unused, ...ignored };
  const times = whole.times.map((time) => time - whole.times[0]!);
  const curves = { times, measured: whole.temperature, model: freeRun(chain, whole, topMhz) };
  const heldOut = errorOf(curves, split, times.length);
  if (Number.isNaN(heldOut.rms)) {
    throw new UserError(`The last ${holdOut}% of ${name} has no temperature to test the plant on.`, {
      hint: 'Raise --hold-out, or cut off the end of the recording.',
    });
  }
  const shortened =
    holdOut < splits[0]!.holdOut ? [`Little happens before the end, so only the last ${holdOut}% is held out.`] : [];
  const leftOut = Object.keys(unused).map((input) => `The ${input} hardly changes, so the plant leaves it out.`);
  const baseline = baselineOf(curves, split, heldOut);
  const found = caveats(recording, seen, chain, topMhz, {
    heldOut,
    baseline,
    airIsFitted: givens.ambient === undefined,
    slowestLag: slowSensor?.lag ?? 0,
  });
  const doubts = found.filter(({ isDoubt }) => isDoubt).map(({ text }) => text);
  const evidence = { heldOutRms: heldOut.rms, hottest: quantile(whole.temperature, 1), doubts, slowSensor };
  return {
    plant: plantOf(recording, seen, chain, topMhz, evidence),
    fitted: errorOf(curves, 0, split),
    heldOut,
    baseline,
    notes: [...shortened, ...leftOut, ...found.map(({ text }) => text)],
    curves,
  };
}

function splitAt(series: Series, holdOut: number, topMhz: number) {
  const split = Math.round(series.times.length * (1 - holdOut / 100));
  const early = mapSeries(series, (values) => values.slice(0, split));
  const unused = unusableInputs(early, topMhz);
  return { holdOut, split, unused, seen: { ...early, ...unused } };
}

/** A slow or distant meter can tell less about the heat than the load does. It then only gives the watts their scale. */
function bestChain(series: Series, givens: Givens) {
  const hasChoice = series.power && series.load && activityVaries(series, givens.topMhz);
  const choices: Partial<Series>[] = hasChoice ? [{}, { power: undefined }] : [{}];
  return closest(choices.map((ignored) => ({ ...chooseChain({ ...series, ...ignored }, givens), ignored })));
}

function unusableInputs(series: Series, topMhz: number): Partial<Series> {
  const { fan, power, load, frequency, temperature } = series;
  // Some scripts log the mean load since boot. Heat that so low and steady a load cannot have made gives that away.
  const isStuck = (loads: number[]) =>
    spreadOf(loads) < STUCK_LOAD.spread &&
    quantile(loads, 1) < STUCK_LOAD.highest &&
    spreadOf(temperature) > STUCK_LOAD.celsius &&
    activityVaries({ ...series, load: undefined }, topMhz);
  return {
    ...(fan && spreadOf(fan) < LEAST_FAN_SPREAD && { fan: undefined }),
    ...(power && (load ?? frequency) && !powerVaries(power) && { power: undefined }),
    ...(load && isStuck(load) && { load: undefined }),
  };
}

function plantOf(
  { name, part, columns }: Recording,
  series: Series,
  chain: Chain,
  topMhz: number,
  evidence: Evidence,
): Plant {
  const { ambient, nodes, links, fans, law, lag } = chain;
  const { slowSensor } = evidence;
  // A config's fan stands for one of a GPU only if both are a GPU's.
  const fanName = columns.fan?.some((fan) => partOf(fan) === 'gpu') ? 'gpu-fan' : 'fan';
  const withDuty = (fan: PlantFan) => ({ ...fan, name: fanName, duty: mean(series.fan!) });
  const node = nodes[0]!.name;
  const column = columns.temperature![0]!.name || 'soc';
  const plant: Plant = {
    version: 2,
    description: `Fitted to ${basename(name)}.`,
    ambient,
    nodes,
    links,
    sensors: [{ name: column, node, matches: [column], ...sensorQuality(series.temperature), lag: lag || undefined }],
    sources: [
      {
        name: part,
        node,
        idleWatts: law.idleWatts,
        watts: law.idleWatts + law.busyWatts,
        mhz: series.frequency && Math.round(topMhz),
        exponent: law.exponent,
        wattsMeasured: series.power !== undefined,
        leakage: law.leakage,
      },
    ],
    fans: fans?.map(withDuty),
    evidence: { ...evidence, slowSensor: slowSensor && { ...slowSensor, fans: slowSensor.fans?.map(withDuty) } },
  };
  const rounded = (_: string, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(SIGNIFICANT_DIGITS)) : value;
  return JSON.parse(JSON.stringify(plant, rounded)) as Plant;
}
