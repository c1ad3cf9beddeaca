import { createRequire } from 'node:module';
import { orUndefined } from '../../base/errors.js';

/** The part of koffi, the optional foreign-function library, that we use. `node.poll` is why its version is pinned. */
interface Koffi {
  load(name: null): { func(declaration: string): (...args: unknown[]) => number };
  errno(): number;
  node: { poll(descriptor: number, wanted: Readable, callback: (status: number) => void): PollHandle };
}

interface Readable {
  readable: true;
}

interface PollHandle {
  start(wanted: Readable, callback: (status: number) => void): void;
  close(): void;
  unref(): void;
}

function bind(koffi: Koffi) {
  const library = koffi.load(null);
  return {
    socket: library.func('int socket(int, int, int)'),
    bind: library.func('int bind(int, void *, uint32_t)'),
    setsockopt: library.func('int setsockopt(int, int, int, void *, uint32_t)'),
    sendto: library.func('long sendto(int, void *, size_t, int, void *, uint32_t)'),
    recv: library.func('long recv(int, void *, size_t, int)'),
    close: library.func('int close(int)'),
    signal: library.func('intptr_t signal(int, intptr_t)'),
    exitNow: library.func('void _exit(int)'),
    errno: () => koffi.errno(),
    poll: koffi.node.poll.bind(koffi.node),
  };
}

type Libc = ReturnType<typeof bind>;

let libc: Libc | undefined;

/** The system calls that Node lacks, or nothing where the optional dependency is not installed. */
export function loadLibc(): Libc | undefined {
  return (libc ??= orUndefined(() => bind(createRequire(import.meta.url)('koffi') as Koffi)));
}
