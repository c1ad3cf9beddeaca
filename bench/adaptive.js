// Tries the adaptive governor on generated plants, and exits with 1 if it misses its targets.
// It takes --plants N and --from SEED.
import { fileURLToPath } from 'node:url';
import { runStudy } from './from-source.js';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));

if (!(await runStudy(import.meta.url, 'adaptive/study.ts', ({ study }, args) => study(args, PROJECT)))) {
  console.error('The adaptive governor misses its targets.');
  process.exitCode = 1;
}
