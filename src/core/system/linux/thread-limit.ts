import { architecture as ownArchitecture } from '#runtime/process';
import { STACK_BYTES } from '#runtime/threads';
import { orUndefined } from '../../base/errors.js';
import { absolutePath, parentOf } from './paths.js';
import { readText } from './whole-files.js';

/** libuv allows no more. */
const MOST_THREADS = 1024;
/** A third of the 3 GB that a 32-bit process can address. */
const BYTES_ON_32_BITS = 2 ** 30;

type ReadText = (path: string) => string;

const readOrEmpty: ReadText = (path) => orUndefined(() => readText(path)) ?? '';

/**
 * The pool takes at most half of what any limit leaves. The rest is there for the heap and for the programs that we run,
 * and libuv aborts the process if it cannot create a thread.
 */
export function mostThreadsAllowed(read = readOrEmpty, architecture = ownArchitecture): number {
  const numberAfter = (label: string, path: string) =>
    Number(new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(read(path))?.[1]);
  const bytesOf = (label: string, path: string) => 1024 * numberAfter(`${label}:`, path);
  const neverOvercommits = read('/proc/sys/vm/overcommit_memory').trim() === '2';

  const spareTasks = [numberAfter('Max processes', '/proc/self/limits'), ...spareTasksInControlGroups(read)];
  const spareBytes = [
    numberAfter('Max address space', '/proc/self/limits') - bytesOf('VmSize', '/proc/self/status'),
    neverOvercommits ? bytesOf('CommitLimit', '/proc/meminfo') - bytesOf('Committed_AS', '/proc/meminfo') : NaN,
  ];
  // A limit that is not set, or cannot be read, is NaN.
  const spare = [...spareTasks, ...spareBytes.map((bytes) => bytes / STACK_BYTES)].filter(Number.isFinite);
  const ceiling = /64|s390x/.test(architecture) ? Infinity : BYTES_ON_32_BITS / STACK_BYTES;
  return Math.min(MOST_THREADS, ceiling, ...spare.map((threads) => Math.floor(threads / 2)));
}

/** systemd's `TasksMax` and a container's limit on processes, in our own group and in each one above it. */
function spareTasksInControlGroups(read: ReadText): number[] {
  const spare: number[] = [];
  for (const [, controller, own] of read('/proc/self/cgroup').matchAll(/^\d+:(pids|):(\/.*)$/gm)) {
    for (let group = own!; ; group = parentOf(group)) {
      const count = (name: string) =>
        Number.parseInt(read(absolutePath(`/sys/fs/cgroup/${controller}/${group}/pids.${name}`)));
      spare.push(count('max') - count('current'));
      if (group === '/') break;
    }
  }
  return spare;
}
