import { toBytes } from '../linux/bytes.js';
import { SIGNAL_NAMES } from '../linux/signal-names.js';
import { fileExists } from '../linux/whole-files.js';
import type { Child, ChildListeners, Ending, Environment, StartChild } from '../runtime.js';
import { systemError } from '../sysfs.js';
import { checked, EAGAIN, ENOEXEC } from './errno.js';
import { READABLE, watchDescriptor } from './event-loop.js';
import { FROM_LAST_POSITION, native } from './native.js';
import { onSignal } from './signals.js';

const DISCARDED = -1;
const BY_SIGNAL = 256;
/** All that a pipe holds, so that one read gets a program's last words. */
const PIPE_BYTES = 64 * 1024;

let running: Map<number, (ending: Ending) => void> | undefined;
let chunk: Uint8Array | undefined;

export const startChild: StartChild = async (command, environment, listeners, isCancelled) => {
  // As with Node, whoever asked has a moment to call it off.
  await Promise.resolve();
  if (isCancelled?.()) throw new Error('it was stopped');
  return start(command, environment, listeners);
};

function start(command: string[], environment: Environment, { onOutput, onErrors }: ChildListeners): Child {
  if (!running) onSignal('SIGCHLD', reap);
  const children = (running ??= new Map());
  const pipes: (Pipe | undefined)[] = [];
  const abandon = () => pipes.forEach((pipe) => pipe?.close());
  try {
    for (const listener of [onOutput, onErrors]) pipes.push(listener && new Pipe(listener));
    const pid = spawn(command, environment, pipes[0]?.childsEnd ?? DISCARDED, pipes[1]?.childsEnd ?? DISCARDED);
    const exited = new Promise<Ending>((resolve) => children.set(pid, resolve));
    const closed = Promise.all(pipes.flatMap((pipe) => pipe?.closed ?? [])).then(() => exited);
    return { pid, exited, closed, abandon };
  } catch (error) {
    abandon();
    throw error;
  } finally {
    for (const pipe of pipes) if (pipe) native.close(pipe.childsEnd);
  }
}

function spawn(command: string[], environment: Environment, output: number, errors: number): number {
  const variables = Object.entries(environment).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  const attempt = (words: string[]) => native.spawn(packed(words), packed(variables), output, errors);
  const result = attempt(command);
  if (result !== -ENOEXEC) return checked(result, 'spawn', command[0]);
  // A script without "#!" is for the shell. glibc sees to that and musl does not. Older Android has no /bin.
  const shell = fileExists('/bin/sh') ? '/bin/sh' : 'sh';
  return checked(attempt([shell, '-c', 'exec "$0" "$@"', ...command]), 'spawn', command[0]);
}

function packed(words: string[]): Uint8Array {
  if (words.some((word) => word.includes('\0'))) throw systemError('ERR_INVALID_ARG_VALUE', 'an argument holds a NUL');
  return toBytes(words.map((word) => `${word}\0`).join(''));
}

/** One signal may stand for several children. */
function reap(): void {
  for (const [pid, onExit] of running ?? []) {
    const status = native.waitpid(pid);
    if (status === -EAGAIN) continue;
    running!.delete(pid);
    const signal = status - BY_SIGNAL;
    onExit(
      signal > 0
        ? { code: null, signal: SIGNAL_NAMES[signal - 1] ?? `signal ${signal}` }
        : { code: status, signal: null },
    );
  }
}

class Pipe {
  readonly childsEnd: number;
  readonly closed: Promise<void>;
  close!: () => void;

  constructor(listener: (bytes: Uint8Array) => void) {
    const ends = new Int32Array(2);
    checked(native.pipe(new Uint8Array(ends.buffer)), 'pipe');
    const ours = ends[0]!;
    this.childsEnd = ends[1]!;
    const stopWatching = watchDescriptor(ours, READABLE, () => {
      const length = native.read(ours, FROM_LAST_POSITION, (chunk ??= new Uint8Array(PIPE_BYTES)));
      if (length > 0) listener(chunk.slice(0, length));
      else if (length !== -EAGAIN) this.close();
    });
    this.closed = new Promise((resolve) => {
      this.close = () => {
        this.close = () => undefined;
        stopWatching();
        native.close(ours);
        resolve();
      };
    });
  }
}
