// A read or write that may never return runs on one of libuv's threads, and keeps it for as long as it hangs. libuv
// fixes the number of threads at its first call, so nothing may make one before the config has said how many it needs.
import { access } from 'node:fs';
import { mostThreadsAllowed } from './thread-limit.js';

type Call<Result = number> = (done: (error: Error | null, result: Result) => void) => void;

const FEWEST_THREADS = 32;
/** For stdout, stderr, the metrics file and the look-up of the metrics host. No device gets these. */
const THREADS_KEPT_BACK = 4;

let deviceThreads: number | undefined;
let deviceCalls = 0;
let pendingCalls = 0;
const waitingForThread: (() => void)[] = [];
const waitingForStart: (() => void)[] = [];

/** Starts the pool if it is not running. Returns how many calls to devices it can carry at once. */
export function startPool(expectedCalls = 0): number {
  if (deviceThreads !== undefined) return deviceThreads;
  const usersSize = Number.parseInt(process.env.UV_THREADPOOL_SIZE ?? '') || 0;
  // Twice as many, so that a reload still fits while every call of the old config hangs.
  const wanted = Math.max(usersSize, 2 * expectedCalls + THREADS_KEPT_BACK);
  const size =
    wanted > FEWEST_THREADS ? Math.max(FEWEST_THREADS, Math.min(wanted, mostThreadsAllowed())) : FEWEST_THREADS;
  createThreads(size);
  deviceThreads = size - THREADS_KEPT_BACK;
  for (const resume of waitingForStart.splice(0)) resume();
  return deviceThreads;
}

function createThreads(size: number): void {
  const inherited = process.env.UV_THREADPOOL_SIZE;
  process.env.UV_THREADPOOL_SIZE = String(size);
  // Any call will do. libuv has made its threads by the time that it returns.
  access('/', () => undefined);
  // Programs that we run should not inherit a size that was meant for us.
  if (inherited === undefined) delete process.env.UV_THREADPOOL_SIZE;
  else process.env.UV_THREADPOOL_SIZE = inherited;
}

/** Whether this many more calls to devices could be in flight, beside those that are. */
export function reserveThreads(calls: number): boolean {
  return deviceCalls + calls <= startPool(calls);
}

export function isOutOfThreads(): boolean {
  return deviceThreads !== undefined && deviceCalls >= deviceThreads;
}

/** When the devices' threads are all taken it waits here, where it cannot get in the way of the log. */
export async function callDevice<Result = number>(call: Call<Result>): Promise<Result> {
  if (++deviceCalls > startPool()) await new Promise<void>((resume) => waitingForThread.push(resume));
  try {
    return await inThread(call);
  } finally {
    deviceCalls--;
    waitingForThread.shift()?.();
  }
}

/** For the log, whose first lines come before the config is read. It waits for someone else to start the pool. */
export async function callOnceStarted(call: Call): Promise<number> {
  if (deviceThreads === undefined) await new Promise<void>((resume) => waitingForStart.push(resume));
  return inThread(call);
}

/** Node cannot exit while one of its threads is stuck in a call. */
export function hasPendingCalls(): boolean {
  return pendingCalls > 0;
}

function inThread<Result>(call: Call<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    call((error, result) => {
      pendingCalls--;
      if (error) reject(error);
      else resolve(result);
    });
    pendingCalls++;
  });
}
