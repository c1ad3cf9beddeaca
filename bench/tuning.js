// Tunes configs for the shipped plants through the built commands, and holds them against the ideal limiter.
// Everything here is simulation. It exits with 1 if a tuned PID misses its targets.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { idealMeanMhz } from './ideal-limiter.js';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const PLANTS = ['reference', 'fanless-board'];
const DURATION = 900;
/** Noise that the tuning has not seen. */
const SEEDS = [1001, 1002, 1003, 1004, 1005];
const TARGETS = { percentOfIdeal: 99, overshoot: 1, changesPerSecond: 1 };

const pid = (limit) => `type="pid" target="${limit * 1000}"`;
const allocator = (limit) =>
  `type="power-allocator" switch-on="${(limit - 10) * 1000}" target="${limit * 1000}" sustainable-power="2500"`;
const CASES = [
  { name: 'PID, target only', governor: pid },
  { name: 'PID, tuned', governor: pid, tune: [], mustMeetTargets: true },
  { name: 'Power allocator, tuned', governor: allocator, tune: [] },
  { name: 'Thresholds at 5 s, tuned', governor: pid, tune: ['--as', 'thresholds'], simulate: ['--interval', '5s'] },
];

function thermanager(...args) {
  const command = [join(PROJECT, 'bin/run.js'), ...args.map(String), '--json'];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8', stdio: 'pipe' }));
}

function configFor({ sources, limit }, governor) {
  const levels = sources[0].levels.map(
    ({ mhz, watts }, level) =>
      `<mitigation level="${level}" power="${Math.round(watts * 1000)}"><value resource="cpu">${mhz * 1000}</value></mitigation>`,
  );
  return `<thermanager>
  <resources>
    <resource name="soc" type="tz">/sys/class/thermal/thermal_zone0</resource>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>
  </resources>
  <control name="cpu">${levels.join('')}</control>
  <governor sensor="soc" ${governor(limit)}><actor control="cpu"/></governor>
</thermanager>`;
}

function measure(directory, name, plant, { governor, tune, simulate = [] }) {
  const given = join(directory, 'given.xml');
  const config = tune ? join(directory, 'tuned.xml') : given;
  writeFileSync(given, configFor(plant, governor));
  const started = performance.now();
  if (tune) thermanager('tune', given, '--plant', name, '--output', config, '--force', ...tune);
  const tuneSeconds = (performance.now() - started) / 1000;

  const runs = SEEDS.map((seed) =>
    thermanager('simulate', '--plant', name, '-c', config, '--duration', DURATION, '--seed', seed, ...simulate),
  );
  const mean = (key) => runs.reduce((sum, run) => sum + run[key], 0) / runs.length;
  return {
    mhz: mean('meanMhz'),
    peak: Math.max(...runs.map(({ peak }) => peak)),
    changes: mean('levelChanges') / DURATION,
    tuneTime: tune ? `${tuneSeconds.toFixed(0)} s` : '',
  };
}

function benchmark(directory, name) {
  const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  const plant = JSON.parse(readFileSync(join(PROJECT, 'plants', `${name}.json`), 'utf8'));
  const ideal = idealMeanMhz(plant, plant.limit, DURATION);
  console.log(`\nSimulation: the plant "${name}", a limit of ${plant.limit} °C, ${DURATION} s of full load\n`);
  printRow('Controller', 'Mean MHz', 'Of ideal', 'Worst peak °C', 'Changes a second', 'Time to tune');
  printRow('---', '---:', '---:', '---:', '---:', '---:');
  printRow('Ideal limiter', ideal.toFixed(0), '100.0%', plant.limit.toFixed(1), '', '');

  for (const each of CASES) {
    const { mhz, peak, changes, tuneTime } = measure(directory, name, plant, each);
    const percent = (100 * mhz) / ideal;
    printRow(each.name, mhz.toFixed(0), `${percent.toFixed(1)}%`, peak.toFixed(1), changes.toFixed(2), tuneTime);
    const met =
      percent >= TARGETS.percentOfIdeal &&
      peak <= plant.limit + TARGETS.overshoot &&
      changes < TARGETS.changesPerSecond;
    if (each.mustMeetTargets && !met) {
      console.error(`"${each.name}" misses its targets on "${name}".`);
      process.exitCode = 1;
    }
  }
}

const directory = mkdtempSync(join(tmpdir(), 'thermanager-bench-'));
try {
  for (const name of PLANTS) benchmark(directory, name);
} finally {
  rmSync(directory, { recursive: true, force: true });
}
