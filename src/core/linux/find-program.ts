import { statSync } from 'node:fs';
import type { Sysfs } from './sysfs.js';

export type Program = 'runnable' | 'missing' | 'not-executable';

const USUAL_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** Looks a program up as starting it would, without starting it. */
export function findProgram(sysfs: Sysfs, command: string): Program {
  const directories = `${process.env.PATH ?? ''}:${USUAL_PATH}`.split(':').filter(Boolean);
  const paths = command.includes('/') ? [command] : directories.map((directory) => `${directory}/${command}`);
  const found = command === '' ? [] : paths.flatMap((path) => sysfs.realPath(path) ?? []);
  if (found.length === 0) return 'missing';
  return found.some((path) => isExecutable((sysfs.root ?? '') + path)) ? 'runnable' : 'not-executable';
}

function isExecutable(hostPath: string): boolean {
  const stats = statSync(hostPath, { throwIfNoEntry: false });
  return stats !== undefined && stats.isFile() && (stats.mode & 0o111) !== 0;
}
