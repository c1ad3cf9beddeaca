// Each turn runs one thing that is ready, so that promises run as far as they can between any two, as in Node.
import { native } from './native.js';
import { millisecondsToNextTimer, takeDueTimers } from './timers.js';

export const READABLE = 1;
export const WRITABLE = 4;
const FAILED = 8;
const LONGEST_WAIT_MS = 2 ** 30;
/** A `pollfd` is a 32-bit descriptor, then 16 bits each for the events that are wanted and those that came. */
const POLLFD_BYTES = 8;

interface Watch {
  descriptor: number;
  events: number;
  onReady: (hasFailed: boolean) => void;
}

const watches = new Set<Watch>();
/** Made again whenever the watches change. */
let polled: { watches: Watch[]; bytes: Uint8Array; halves: Uint16Array } | undefined;
const ready: (() => void)[] = [];
const rejections = new Map<Promise<unknown>, unknown>();

export const listeners = {
  signal: (signal: number): void => void signal,
  uncaughtError: (error: unknown): void => {
    throw error;
  },
};

/** Calls back for as long as the descriptor is ready, or has failed or hung up. Returns how to stop. */
export function watchDescriptor(descriptor: number, events: number, onReady: Watch['onReady']): () => void {
  const watch = { descriptor, events, onReady };
  watches.add(watch);
  polled = undefined;
  return () => {
    watches.delete(watch);
    polled = undefined;
  };
}

export function startEventLoop(): void {
  native.turn = turn;
  native.onRejection = (promise, reason, isHandled) =>
    void (isHandled ? rejections.delete(promise) : rejections.set(promise, reason));
}

/** A turn that never sleeps, and looks for new things to do only if it `mayLook`. Returns whether it took one. */
export function turnIfReady(mayLook: boolean): boolean {
  if (ready.length === 0 && !mayLook) return false;
  turn(0);
  return true;
}

function turn(longestWait = LONGEST_WAIT_MS): void {
  try {
    if (rejections.size > 0) throwRejection();
    if (ready.length === 0) wait(longestWait);
    else ready.shift()!();
  } catch (error) {
    listeners.uncaughtError(error);
  }
}

function throwRejection(): void {
  for (const [promise, reason] of rejections) {
    rejections.delete(promise);
    throw reason;
  }
}

/** Input comes before timers, so that a stall of this process does not make a device look late. */
function wait(longestWait: number): void {
  const { watches: watched, bytes, halves } = (polled ??= listForPoll());
  const count = native.wait(bytes, Math.min(millisecondsToNextTimer(), longestWait));
  for (let index = 0; count > 0 && index < watched.length; index++) {
    const [watch, events] = [watched[index]!, halves[4 * (index + 1) + 3]!];
    if (events !== 0) ready.push(() => watches.has(watch) && watch.onReady((events & FAILED) !== 0));
  }
  for (let signal = native.take_signal(); signal > 0; signal = native.take_signal()) {
    ready.push(listeners.signal.bind(undefined, signal));
  }
  for (const timer of takeDueTimers()) ready.push(() => timer.fire());
  native.finishCalls();
}

function listForPoll(): NonNullable<typeof polled> {
  const list = [...watches];
  const memory = new ArrayBuffer(POLLFD_BYTES * (list.length + 1));
  const [words, halves] = [new Int32Array(memory), new Uint16Array(memory)];
  list.forEach(({ descriptor, events }, index) => {
    words[2 * (index + 1)] = descriptor;
    halves[4 * (index + 1) + 2] = events;
  });
  return { watches: list, bytes: new Uint8Array(memory), halves };
}
