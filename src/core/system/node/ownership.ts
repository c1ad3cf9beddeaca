import { realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { orUndefined } from '../../errors.js';

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** How a user other than root could change what `file` holds, through the file or a directory above it. */
export function exposureOf(file: string): string | undefined {
  const real = orUndefined(() => realpathSync(file)) ?? file;
  for (const start of [real, resolve(file)]) {
    for (let path = start; path !== dirname(path); path = dirname(path)) {
      const stats = statSync(path);
      if (stats.uid !== 0) return `${path} belongs to user ${stats.uid}`;
      // In a sticky directory such as /tmp, others cannot replace what root owns.
      const guarded = stats.isDirectory() && (stats.mode & STICKY) !== 0;
      if (stats.mode & WRITABLE_BY_OTHERS && !guarded) return `${path} is writable by other users`;
    }
  }
  return undefined;
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}
