// Tries the loop of record, fit and tune on simulated devices, and exits with 1 if its promise holds on under 9 in 10.
// It takes --devices N, --from SEED, --quick, and --plain, which leaves the seeds unscrambled.
import { runStudy } from './from-source.js';

if (!(await runStudy(import.meta.url, 'trust/study.ts', ({ study }, args, directory) => study(args, directory)))) {
  console.error('What tune promised held on fewer than 9 in 10 devices.');
  process.exitCode = 1;
}
