import { expect, test } from 'vitest';
import { mostThreadsAllowed } from '../../../src/core/system/linux/thread-limit.js';

const limits = (processes, bytes) =>
  `Max processes             ${processes}   ${processes}   processes\nMax address space         ${bytes}   ${bytes}   bytes\n`;
const MEMORY = { '/proc/meminfo': 'CommitLimit:     2048000 kB\nCommitted_AS:     409600 kB\n' };

test.each([
  ['nothing that can be read', {}, 'x64', 1024],
  ['no limits', { ...MEMORY, '/proc/self/limits': limits('unlimited', 'unlimited') }, 'arm64', 1024],
  ['a 32-bit address space', {}, 'arm', 128],
  ['a limit on processes', { '/proc/self/limits': limits(300, 'unlimited') }, 'x64', 150],
  [
    'a limit on address space',
    { '/proc/self/limits': limits('unlimited', 2 ** 31), '/proc/self/status': 'VmSize:\t 1048576 kB\n' },
    'x64',
    64,
  ],
  ['a kernel that never overcommits', { ...MEMORY, '/proc/sys/vm/overcommit_memory': '2\n' }, 'x64', 100],
  [
    'TasksMax on the slice above ours',
    {
      '/proc/self/cgroup': '0::/system.slice/a.service\n',
      '/sys/fs/cgroup/system.slice/a.service/pids.max': 'max\n',
      '/sys/fs/cgroup/system.slice/a.service/pids.current': '7\n',
      '/sys/fs/cgroup/system.slice/pids.max': '500\n',
      '/sys/fs/cgroup/system.slice/pids.current': '100\n',
    },
    'x64',
    200,
  ],
  [
    'the first version of control groups',
    {
      '/proc/self/cgroup': '8:pids:/box\n4:memory:/other\n',
      '/sys/fs/cgroup/pids/box/pids.max': '107\n',
      '/sys/fs/cgroup/pids/box/pids.current': '7\n',
    },
    'x64',
    50,
  ],
])('the most threads, given %s', (_, files, architecture, most) => {
  expect(mostThreadsAllowed((path) => files[path] ?? '', architecture)).toBe(most);
});
