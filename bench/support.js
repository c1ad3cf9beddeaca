import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const THERMANAGER = [process.execPath, join(PROJECT, 'bin/run.js')];

/** Without settings such as NODE_EXTRA_CA_CERTS, which would slow every Node start, the baseline's most of all. */
export const PLAIN_ENV = { PATH: process.env.PATH, HOME: process.env.HOME };

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function run([program, ...args], options = {}) {
  const result = spawnSync(program, args, { env: PLAIN_ENV, encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (result.status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${result.error ?? result.stderr}`);
  return result;
}

/** The median seconds of each command. They take turns, so that a busy moment slows them alike. */
export function race(commands, rounds) {
  const times = commands.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    commands.forEach((command, index) => {
      const start = performance.now();
      run(command);
      if (round > 0) times[index].push((performance.now() - start) / 1000);
    });
  }
  return times.map(median);
}

/** One line of the results. */
export function row(what, ours, baseline, target, holds) {
  return { what, ours, baseline, target, holds };
}
