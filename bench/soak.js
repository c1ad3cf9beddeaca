import { join } from 'node:path';
import { build } from 'esbuild';
import { soakThermanagerd } from './soak-thermanagerd.js';
import { PROJECT, row, run } from './support.js';

/** What compiled code and the heap's own tables may add, in MB. One leaked word a step would be 6. */
const NOISE = 0.5;

export async function soak() {
  const outfile = join(PROJECT, '.cache/soak-daemon.mjs');
  const entryPoints = [join(PROJECT, 'bench/soak-daemon.js')];
  await build({ entryPoints, outfile, bundle: true, packages: 'external', format: 'esm', platform: 'node' });
  const [warm, end] = JSON.parse(run([process.execPath, '--expose-gc', outfile]).stdout);
  const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
  const memory = ({ heapUsed, rss }) => `heap ${megabytes(heapUsed)} MB, resident ${megabytes(rss)} MB`;
  const what = `run after a million steps and ${end.reloads} reloads (simulated machine)`;
  return [
    row(
      what,
      memory(end),
      `at 200,000: ${memory(warm)}`,
      'no growth',
      megabytes(end.heapUsed - warm.heapUsed) <= NOISE,
    ),
    await soakThermanagerd(),
  ];
}
