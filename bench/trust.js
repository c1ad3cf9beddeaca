// Tries the loop of record, fit and tune on simulated devices, and exits with 1 if its promise holds on under 9 in 10.
// It takes --devices N, --from SEED, --quick, and --plain, which leaves the seeds unscrambled.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const directory = mkdtempSync(join(tmpdir(), 'thermanager-bench-'));
try {
  // The study steps the engine itself, which no command offers, so it is built from the source.
  const outfile = join(directory, 'study.cjs');
  const entryPoints = [fileURLToPath(new URL('trust/study.ts', import.meta.url))];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', external: ['koffi'], logLevel: 'error' });
  const args = process.argv[1] === fileURLToPath(import.meta.url) ? process.argv.slice(2) : [];
  if (!(await createRequire(import.meta.url)(outfile).study(args, directory))) {
    console.error('What tune promised held on fewer than 9 in 10 devices.');
    process.exitCode = 1;
  }
} finally {
  rmSync(directory, { recursive: true, force: true });
}
