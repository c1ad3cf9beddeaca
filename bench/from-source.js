import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/**
 * A study steps the engine itself, which no command offers, so it is built from the source. `entry` is its file, beside
 * `script`. `run` gets its exports, the arguments if `script` is the program, and a scratch directory.
 */
export async function runStudy(script, entry, run) {
  const directory = mkdtempSync(join(tmpdir(), 'thermanager-bench-'));
  try {
    const outfile = join(directory, 'study.cjs');
    const entryPoints = [fileURLToPath(new URL(entry, script))];
    await build({ entryPoints, outfile, bundle: true, platform: 'node', external: ['koffi'], logLevel: 'error' });
    const args = process.argv[1] === fileURLToPath(script) ? process.argv.slice(2) : [];
    return await run(createRequire(script)(outfile), args, directory);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
