// Prints how the adaptive governor and an untuned PID do on generated plants. All of it is simulation.
import { parseArgs } from 'node:util';
import { BURSTS, SUSTAINED, UNEVEN } from '../../src/core/sim/plant/load-profile.js';
import { dice } from '../trust/device.js';
import { deviceTrial } from './device.js';
import { FAN_CASES, fanTrial } from './fans.js';
import { drawPlant, FAMILIES } from './plants.js';
import { DURATION, GOVERNORS, idealOf, meetsTargets, trial } from './trial.js';

/** The governor's constants were chosen on seeds under 200. */
const FIRST_SEED = 10_001;
const PLANTS = 200;
/** The harsher families get this share of as many plants. */
const HARSH_SHARE = 0.25;
const SHARE_TO_MEET = 0.95;
const MOST_FAN_OVERSHOOT = 3;
const FAN_SEEDS = 5;
const LOADS = [SUSTAINED, BURSTS];

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];

/** Between 30 and 100%, changing every 0.2 to 5 s. */
function restlessLoad(seed) {
  const { between, spread } = dice(seed);
  const times = [0];
  while (times.at(-1) < DURATION) times.push(times.at(-1) + spread(0.2, 5));
  return { name: 'restless', length: times.pop(), times, loads: times.map(() => between(0.3, 1)) };
}

function onPlant(family, load, seed) {
  const drawn = drawPlant(seed, family);
  const ideal = idealOf(drawn, load);
  return (governor) => trial(drawn, governor, load, seed, ideal);
}

function onDevice(load, seed) {
  const ideal = deviceTrial(seed, undefined, load).work;
  return (governor) => {
    const result = deviceTrial(seed, governor, load);
    return { ...result, percentOfIdeal: (100 * result.work) / ideal };
  };
}

/** Gives the share of the adaptive governor's runs that met all targets. */
function compare(title, runs) {
  const [ours, pids] = [GOVERNORS.adaptive, GOVERNORS.pid].map((governor) => runs.map((run) => run(governor)));
  const figures = (results, key, shares, digits = 1) => {
    const values = results.map((result) => result[key]);
    return shares.map((share) => quantile(values, share).toFixed(digits)).join(' / ');
  };
  const met = (results) => results.filter(meetsTargets).length;
  printRow(
    title,
    `${met(ours)} of ${runs.length}`,
    figures(ours, 'overshoot', [0.5, 0.95, 1]),
    figures(ours, 'percentOfIdeal', [0.5, 0.05, 0]),
    figures(ours, 'changesPerSecond', [1], 2),
    met(pids),
    figures(pids, 'overshoot', [0.5, 1]),
  );
  return met(ours) / runs.length;
}

function studyCaps(from, plants) {
  const seeds = (count) => Array.from({ length: Math.ceil(count) }, (_, index) => from + index);
  const some = seeds(plants * HARSH_SHARE);
  const underBoth = (make) => some.flatMap((seed) => LOADS.map((load) => make(load, seed)));
  console.log(`Simulation: a cap, seeds from ${from}, ${DURATION} s from cold\n`);
  printRow(
    'Plants and load',
    'Runs on target',
    'Peak over the limit, °C: median / 95% / worst',
    'Work, % of ideal: median / 5% / worst',
    'Most changes a second',
    'PID: on target',
    'PID: peak, median / worst',
  );
  printRow('---', ...new Array(6).fill('---:'));
  const shares = LOADS.map((load) =>
    compare(
      `Standard, ${load.name}`,
      seeds(plants).map((seed) => onPlant({}, load, seed)),
    ),
  );
  for (const [title, family] of Object.entries(FAMILIES))
    compare(
      title,
      underBoth((load, seed) => onPlant(family, load, seed)),
    );
  compare(
    'Bursts of uneven length',
    some.map((seed) => onPlant({}, UNEVEN, seed)),
  );
  compare(
    'A load that changes every 0.2 to 5 s',
    some.map((seed) => onPlant({}, restlessLoad(seed), seed)),
  );
  compare('Devices with late sensors', underBoth(onDevice));
  return shares.every((share) => share >= SHARE_TO_MEET);
}

function studyFans(from, project) {
  console.log(`\nSimulation: a fan with levels 0 to 13, the worst of ${FAN_SEEDS} seeds\n`);
  printRow(
    'Plant and load',
    'Peak over the limit, °C',
    'Mean level',
    'Slowest fixed level that holds',
    'Changes in the last 15 min',
    'PID: peak',
    'PID: changes',
  );
  printRow('---', ...new Array(6).fill('---:'));
  const overshoots = FAN_CASES.flatMap((each) =>
    LOADS.map((load) => {
      const [ours, pids] = [GOVERNORS.adaptive, GOVERNORS.pid].map((governor) => {
        const runs = Array.from({ length: FAN_SEEDS }, (_, index) =>
          fanTrial(each, governor, load, from + index, project),
        );
        return (key, digits = 0) => Math.max(...runs.map((run) => run[key])).toFixed(digits);
      });
      const cells = [ours('overshoot', 1), ours('level', 1), ours('slowestThatHolds'), ours('lateChanges')];
      printRow(`${each.plant}, ${load.name}`, ...cells, pids('overshoot', 1), pids('lateChanges'));
      return Number(ours('overshoot', 3));
    }),
  );
  return Math.max(...overshoots) <= MOST_FAN_OVERSHOOT;
}

/** Gives whether the targets were met. */
export function study(args, project) {
  const { values } = parseArgs({ args, options: { plants: { type: 'string' }, from: { type: 'string' } } });
  const from = Number(values.from ?? FIRST_SEED);
  return [studyCaps(from, Number(values.plants ?? PLANTS)), studyFans(from, project)].every(Boolean);
}
