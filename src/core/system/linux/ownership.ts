import { files } from '#runtime/files';
import { userId } from '#runtime/process';
import { orUndefined } from '../../base/errors.js';
import { isDirectory } from './file-types.js';
import { absolutePath, parentOf } from './paths.js';

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** How a user other than root could change what `file` holds, through the file or a directory above it. */
export function exposureOf(file: string): string | undefined {
  const real = orUndefined(() => files.realPath(file)) ?? file;
  for (const start of [real, absolutePath(file)]) {
    for (let path = start; path !== parentOf(path); path = parentOf(path)) {
      const stats = files.stat(path);
      if (stats.uid !== 0) return `${path} belongs to user ${stats.uid}`;
      // In a sticky directory such as /tmp, others cannot replace what root owns.
      const guarded = isDirectory(stats) && (stats.mode & STICKY) !== 0;
      if (stats.mode & WRITABLE_BY_OTHERS && !guarded) return `${path} is writable by other users`;
    }
  }
  return undefined;
}

export function isRoot(): boolean {
  return userId() === 0;
}
