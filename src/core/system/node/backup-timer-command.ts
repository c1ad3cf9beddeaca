import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCRIPT = 'dist/backup-timer.cjs';

/** Runs `cli/backup-timer.ts`. As `start`, the command returns at once and leaves the timer running. */
export function backupTimerCommand(deadline: number, mode: 'start' | 'wait' = 'start'): string[] {
  return [process.execPath, findScript(), mode, String(deadline)];
}

/** This code lies at one depth in the package when it is bundled, and at another when it is not. */
function findScript(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json')) && directory !== '/') directory = dirname(directory);
  return join(directory, SCRIPT);
}
