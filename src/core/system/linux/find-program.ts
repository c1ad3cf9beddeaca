import { files } from '#runtime/files';
import { environment } from '#runtime/process';
import { orUndefined } from '../../base/errors.js';
import type { Sysfs } from '../sysfs.js';
import { isFile } from './file-types.js';

export type Program = 'runnable' | 'missing' | 'not-executable';

const USUAL_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** Whether a daemon would find a program. It may have another PATH than this process, so the usual folders count too. */
export function findProgram(sysfs: Sysfs, command: string): Program {
  const directories = `${environment.PATH ?? ''}:${USUAL_PATH}`.split(':').filter(Boolean);
  const paths = command.includes('/') ? [command] : directories.map((directory) => `${directory}/${command}`);
  const found = command === '' ? [] : paths.flatMap((path) => sysfs.realPath(path) ?? []);
  if (found.length === 0) return 'missing';
  return found.some((path) => isExecutable((sysfs.root ?? '') + path)) ? 'runnable' : 'not-executable';
}

function isExecutable(hostPath: string): boolean {
  const stats = orUndefined(() => files.stat(hostPath));
  return stats !== undefined && isFile(stats) && (stats.mode & 0o111) !== 0;
}

/** Whether this very process could start the program by its bare name, which only its own PATH decides. */
export function isOnPath(program: string): boolean {
  return (environment.PATH ?? '/usr/bin:/bin').split(':').some((directory) => isExecutable(`${directory}/${program}`));
}
