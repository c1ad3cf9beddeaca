// A read or write that may never return runs on a thread, and keeps it for as long as it hangs. The threads are started
// ahead, since there may be no room for one by the time that a driver hangs.
import { startThreads, threadsAskedFor } from '#runtime/threads';
import { mostThreadsAllowed } from './thread-limit.js';

const FEWEST_THREADS = 32;
/** For stdout, stderr, the metrics file and the look-up of the metrics host. No device gets these. */
const THREADS_KEPT_BACK = 4;

let deviceThreads: number | undefined;
let mostThreads: number | undefined;
let deviceCalls = 0;
let pendingCalls = 0;
const waitingForThread: (() => void)[] = [];
const waitingForStart: (() => void)[] = [];

/** Starts the pool, or enlarges it if the runtime can. Returns how many calls to devices it can carry at once. */
export function startPool(expectedCalls = 0): number {
  // Twice as many, so that a reload still fits while every call of the old config hangs.
  const wanted = Math.max(threadsAskedFor(), 2 * expectedCalls + THREADS_KEPT_BACK);
  const allowed = wanted > FEWEST_THREADS ? Math.min(wanted, (mostThreads ??= mostThreadsAllowed())) : 0;
  const before = deviceThreads ?? 0;
  deviceThreads = startThreads(Math.max(FEWEST_THREADS, allowed)) - THREADS_KEPT_BACK;
  for (const resume of [...waitingForStart.splice(0), ...waitingForThread.splice(0, deviceThreads - before)]) resume();
  return deviceThreads;
}

/** Whether this many more calls to devices could be in flight, beside those that are. */
export function reserveThreads(calls: number): boolean {
  return deviceCalls + calls <= startPool(calls);
}

export function isOutOfThreads(): boolean {
  return deviceThreads !== undefined && deviceCalls >= deviceThreads;
}

export async function callDevice<Result>(call: () => Promise<Result>): Promise<Result> {
  const turn = beginDeviceCall();
  if (turn) await turn;
  try {
    return await call();
  } finally {
    endDeviceCall();
  }
}

/**
 * Takes a thread, until `endDeviceCall`. When the devices' threads are all taken it returns what to wait for, so that
 * the call cannot get in the way of the log.
 */
export function beginDeviceCall(): Promise<void> | undefined {
  const room = deviceThreads ?? startPool();
  pendingCalls++;
  return ++deviceCalls <= room ? undefined : new Promise((resume) => waitingForThread.push(resume));
}

export function endDeviceCall(): void {
  pendingCalls--;
  deviceCalls--;
  waitingForThread.shift()?.();
}

/** For the log, whose first lines come before the config is read. It waits for someone else to start the pool. */
export async function callOnceStarted<Result>(call: () => Promise<Result>): Promise<Result> {
  if (deviceThreads === undefined) await new Promise<void>((resume) => waitingForStart.push(resume));
  pendingCalls++;
  try {
    return await call();
  } finally {
    pendingCalls--;
  }
}

/** Node cannot exit while one of its threads is stuck in a call. */
export function hasPendingCalls(): boolean {
  return pendingCalls > 0;
}
