// Prints how often tuned configs hold on devices that the plants only approximate, and what the margin costs.
import { parseArgs } from 'node:util';
import { DEFAULT_OVERSHOOT } from '../../src/core/sim/tune/tune.js';
import { drawCase, fitCase, tuneAndRun } from './loop.js';

/** Seeds under 1000 are for development, so that these stay unseen. */
const FIRST_SEED = 2001;
const DEVICES = 30;
const LEAST_SHARE_HELD = 0.9;

const held = ({ over }) => over <= DEFAULT_OVERSHOOT;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const delayOf = ({ bead, dead, window, refresh }) => bead + dead + (window + refresh) / 2;
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

/** MurmurHash3's last step. The devices' generator is linear, so neighbouring seeds would draw related ones. */
function scrambled(seed) {
  const mix = (bits, shift, factor) => Math.imul(bits ^ (bits >>> shift), factor);
  return mix(mix(mix(seed, 16, 0x85ebca6b), 13, 0xc2b2ae35), 16, 1) >>> 0;
}

/** Gives false if what `tune` promised held too seldom. */
export async function study(args, directory) {
  const options = {
    from: { type: 'string' },
    devices: { type: 'string' },
    quick: { type: 'boolean' },
    plain: { type: 'boolean' },
  };
  const { from = FIRST_SEED, devices = DEVICES, quick = false, plain = false } = parseArgs({ args, options }).values;
  const results = [];
  for (let next = Number(from); results.length < Number(devices); next++) {
    const seed = plain ? next : scrambled(next);
    const each = drawCase(seed);
    const plant = await fitCase(each, directory);
    const [tuned, bare] = [plant, { ...plant, evidence: undefined }].map((one) => tuneAndRun(each, one, quick));
    results.push({ ...each, plant, tuned, bare });
    const outcome = ({ verdict, over, work }) =>
      over === undefined ? verdict : `${verdict}, peak ${over.toFixed(1)} °C from the limit, work ${work.toFixed(1)}%`;
    console.error(
      `${seed} ${each.shape}, ${each.recording}${each.build.fan ? ', fan' : ''}: ${outcome(tuned)}; without a margin: ${outcome(bare)}`,
    );
  }

  const search = quick ? 'the quick search' : 'the full search';
  console.log(
    `\nSimulation: record, fit and tune with ${search}, on ${devices} devices from ${plain ? 'plain' : 'scrambled'} seed ${from}\n`,
  );
  printRow('Devices', 'Count', 'Held', 'Worst °C over the limit', 'Work', 'Held without the margin', 'Worst', 'Work');
  printRow('---', ...new Array(7).fill('---:'));
  const written = results.filter(({ tuned, bare }) => tuned.verdict !== 'refused' && bare.verdict !== 'refused');
  const promised = results.filter(({ tuned }) => tuned.verdict === 'holds');
  printGroup('`tune` expects it to hold', written, ({ tuned }) => tuned.verdict === 'holds');
  printGroup('`tune` cannot tell', written, ({ tuned }) => tuned.verdict === 'cannot-tell');
  printGroup('All with a PID', written, ({ shape }) => shape === 'pid');
  printGroup('All with thresholds', written, ({ shape }) => shape === 'thresholds');
  printGroup('All with a fan', written, ({ build }) => build.fan);
  printGroup('All', written, () => true);
  const lagRatios = results
    .filter(({ plant }) => plant.sensors[0].lag)
    .map(({ plant, build }) => plant.sensors[0].lag / delayOf(build.sensor))
    .sort((a, b) => a - b)
    .map((ratio) => ratio.toFixed(1));
  const count = (test) => results.filter(test).length;
  console.log(
    `\nNo config was written for ${results.length - written.length}.`,
    `A lag was fitted for ${count(({ plant }) => plant.sensors[0].lag)} (${lagRatios[0]} to ${lagRatios.at(-1)} times the true delay, median ${lagRatios[lagRatios.length >> 1]}),`,
    `and a leakage for ${count(({ plant }) => plant.sources[0].leakage)}; ${count(({ metered }) => metered)} had a power meter.`,
  );
  return (
    promised.length > 0 && promised.filter(({ tuned }) => held(tuned)).length >= LEAST_SHARE_HELD * promised.length
  );
}

function printGroup(name, results, belongs) {
  const group = results.filter(belongs);
  if (group.length === 0) return printRow(name, 0, ...new Array(6).fill(''));
  const cells = (runs) => [
    runs.filter(held).length,
    Math.max(...runs.map(({ over }) => over)).toFixed(1),
    `${mean(runs.map(({ work }) => work)).toFixed(1)}%`,
  ];
  printRow(name, group.length, ...cells(group.map(({ tuned }) => tuned)), ...cells(group.map(({ bare }) => bare)));
}
