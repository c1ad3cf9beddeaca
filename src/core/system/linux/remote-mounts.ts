import { files } from '#runtime/files';
import { workingDirectory } from '#runtime/process';
import { orUndefined } from '../../base/errors.js';
import { absolutePath } from './paths.js';
import { readText } from './whole-files.js';

/** Their server, or the program behind them, can go away and leave every call waiting. */
const REMOTE_TYPE = /^(nfs\d?|cifs|smb3|9p|ceph|afs|lustre|virtiofs|autofs|fuse.*)$/;
const KERNEL_PATH = /^\/(sys|proc)\//;
const MOST_LINKS = 40;

/** The mount points in the text of `/proc/self/mounts` whose topmost file system is a remote one. */
export function remoteMountsIn(table: string): Set<string> {
  const types = new Map<string, string>();
  for (const line of table.split('\n')) {
    const [, point = '', type = ''] = line.split(' ');
    const unescaped = point.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
    types.set(unescaped, type);
  }
  // Where the root itself is remote, the daemon's own files are too.
  return new Set([...types].flatMap(([point, type]) => (point !== '/' && REMOTE_TYPE.test(type) ? point : [])));
}

/** Whether looking the path up would enter one of these mounts. It follows links, but never touches such a mount. */
export function leadsInto(mounts: Set<string>, path: string): boolean {
  const names = (path.startsWith('/') ? path : `${workingDirectory()}/${path}`).split('/');
  for (let reached = '/', links = 0; names.length > 0 && links < MOST_LINKS;) {
    const next = absolutePath(`${reached}/${names.shift()}`);
    if (mounts.has(next)) return true;
    const target = orUndefined(() => files.readLink(next));
    if (target === undefined) reached = next;
    else {
      links++;
      names.unshift(...target.split('/'));
      if (target.startsWith('/')) reached = '/';
    }
  }
  return false;
}

/** Whether even looking the path up may never return. */
export function isOnRemoteMount(path: string): boolean {
  if (KERNEL_PATH.test(path)) return false;
  const mounts = remoteMountsIn(orUndefined(() => readText('/proc/self/mounts')) ?? '');
  return mounts.size > 0 && leadsInto(mounts, path);
}
