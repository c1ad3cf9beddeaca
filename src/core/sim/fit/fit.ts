import { basename } from 'node:path';
import { UserError } from '../../errors.js';
import { known, mean, quantile, rootMeanSquare } from '../plant/series.js';
import type { Plant } from '../plant/types.js';
import { caveats, refuseIfFlat, refuseIfUnexplained } from './caveats.js';
import { type Chain, fitChain, freeRun, type Givens } from './chain.js';
import { activityVaries, fitHeatLaw, powerVaries, spreadOf } from './heat.js';
import { mapSeries, type Recording, type Series, thinned } from './recording.js';
import { sensorQuality } from './sensor.js';

export const DEFAULT_HOLD_OUT = 30;
const ROOM_CELSIUS = 25;
/** What full load is taken to add, when no power was measured. */
const ASSUMED_WATTS = 5;
const MOST_ROWS = 2500;
const LEAST_FAN_SPREAD = 0.15;
const SIGNIFICANT_DIGITS = 4;

export interface FitOptions {
  /** The air's temperature during the recording, in °C. */
  ambient?: number;
  /** The percentage at the end of the recording that is kept for the test. */
  holdOut?: number;
}

export interface FitError {
  /** In seconds from the first row used. */
  from: number;
  to: number;
  /** In °C. */
  rms: number;
  worst: number;
}

export interface Fit {
  plant: Plant;
  fitted: FitError;
  heldOut: FitError;
  notes: string[];
  /** One free run through the whole recording, beside what was measured. */
  curves: { times: number[]; measured: number[]; model: number[] };
}

/** Fits a plant to the first part of a recording, and tests it on the rest. */
export function fitPlant(recording: Recording, { ambient, holdOut = DEFAULT_HOLD_OUT }: FitOptions = {}): Fit {
  const { name } = recording;
  const split = Math.round(recording.series.times.length * (1 - holdOut / 100));
  const early = mapSeries(recording.series, (values) => values.slice(0, split));
  const unused = unusableInputs(early);
  const seen = { ...early, ...unused };
  const topMhz = quantile(recording.series.frequency ?? [], 1);
  refuseIfFlat(name, seen, topMhz);

  const training = thinned(seen, MOST_ROWS);
  const { power } = training;
  // Without watts, idle power and a warmer room look the same.
  const room = power ? undefined : Math.min(ROOM_CELSIUS, Math.ceil(quantile(seen.temperature, 0)));
  const law = power && fitHeatLaw(training, power, topMhz);
  const { chain, rms, ignored } = bestChain(training, {
    topMhz,
    law,
    busyWatts: ASSUMED_WATTS,
    ambient: ambient ?? room,
  });
  refuseIfUnexplained(name, training, rms);

  const whole = { ...recording.series, ...unused, ...ignored };
  const times = whole.times.map((time) => time - whole.times[0]!);
  const curves = { times, measured: whole.temperature, model: freeRun(chain, whole, topMhz) };
  const heldOut = errorOf(curves, split, times.length);
  if (Number.isNaN(heldOut.rms)) {
    throw new UserError(`The last ${holdOut}% of ${name} has no temperature to test the plant on.`, {
      hint: 'Raise --hold-out, or cut off the end of the recording.',
    });
  }
  const leftOut = Object.keys(unused).map((input) => `The ${input} hardly changes, so the plant leaves it out.`);
  return {
    plant: plantOf(recording, seen, chain, topMhz),
    fitted: errorOf(curves, 0, split),
    heldOut,
    notes: [...leftOut, ...caveats(recording, seen, chain, topMhz, heldOut.rms)],
    curves,
  };
}

/** A slow or distant meter can tell less about the heat than the load does. It then only gives the watts their scale. */
function bestChain(series: Series, givens: Givens): { chain: Chain; rms: number; ignored: Partial<Series> } {
  const hasChoice = series.power && series.load && activityVaries(series, givens.topMhz);
  return (hasChoice ? [{}, { power: undefined }] : [{}])
    .map((ignored) => {
      const { model, rms } = fitChain({ ...series, ...ignored }, givens);
      return { chain: model, rms, ignored };
    })
    .reduce((best, next) => (next.rms < best.rms ? next : best));
}

function unusableInputs({ fan, power, load, frequency }: Series): Partial<Series> {
  return {
    ...(fan && spreadOf(fan) < LEAST_FAN_SPREAD && { fan: undefined }),
    ...(power && (load ?? frequency) && !powerVaries(power) && { power: undefined }),
  };
}

function errorOf({ times, measured, model }: Fit['curves'], start: number, end: number): FitError {
  const errors = known(measured.slice(start, end).map((celsius, row) => Math.abs(celsius - model[start + row]!)));
  return { from: times[start]!, to: times[end - 1]!, rms: rootMeanSquare(errors), worst: quantile(errors, 1) };
}

function plantOf({ name, columns }: Recording, series: Series, chain: Chain, topMhz: number): Plant {
  const { ambient, nodes, links, fans, law } = chain;
  const node = nodes[0]!.name;
  const column = columns.temperature![0]!.name || 'soc';
  const plant: Plant = {
    version: 1,
    description: `Fitted to ${basename(name)}.`,
    ambient,
    nodes,
    links,
    sensors: [{ name: column, node, matches: [column], ...sensorQuality(series.temperature) }],
    sources: [
      {
        name: 'cpu',
        node,
        idleWatts: law.idleWatts,
        watts: law.idleWatts + law.busyWatts,
        mhz: series.frequency && Math.round(topMhz),
        exponent: law.exponent,
        wattsMeasured: series.power !== undefined,
      },
    ],
    fans: fans?.map((fan) => ({ ...fan, duty: mean(series.fan!) })),
  };
  const rounded = (_: string, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(SIGNIFICANT_DIGITS)) : value;
  return JSON.parse(JSON.stringify(plant, rounded)) as Plant;
}
