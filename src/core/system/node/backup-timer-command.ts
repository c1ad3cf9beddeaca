import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCRIPT = 'dist/backup-timer.cjs';

/** Starts `src/backup-timer.ts`. The command returns at once, and leaves the timer running. */
export function backupTimerCommand(deadline: number): string[] {
  return [process.execPath, findScript(), 'start', String(deadline)];
}

/** This code lies at one depth in the package when it is bundled, and at another when it is not. */
function findScript(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json')) && directory !== '/') directory = dirname(directory);
  return join(directory, SCRIPT);
}
