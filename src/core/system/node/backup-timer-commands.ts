import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SCRIPT = 'dist/backup-timer.cjs';

/**
 * A scope takes the timer out of the service, whose processes all end with it, but not out of its sandbox. Without
 * the default dependencies the shutdown neither stops the scope nor waits for it.
 */
const IN_OWN_SCOPE = [
  'systemd-run',
  '--scope',
  '--quiet',
  '--unit=thermanager-power-off',
  '--property=DefaultDependencies=no',
  '--description=Deadline of the thermal power-off',
];

/** Ways to start `src/backup-timer.ts`, best first. Each returns at once, and leaves the timer running. */
export function backupTimerCommands(deadline: number): string[][] {
  const start = [process.execPath, findScript(), 'start', String(deadline)];
  return [[...IN_OWN_SCOPE, ...start], start];
}

/** This code lies at one depth in the package when it is bundled, and at another when it is not. */
function findScript(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json')) && directory !== '/') directory = dirname(directory);
  return join(directory, SCRIPT);
}
