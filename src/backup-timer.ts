// The backup timer as a Node program, without the toolkit around it.
import { runBackupTimer } from './cli/backup-timer.js';
import { causeOf, UserError } from './core/base/errors.js';

runBackupTimer(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`Error: ${causeOf(error)}`);
  process.exitCode = error instanceof UserError ? error.exitCode : 1;
});
