import { loadLibc } from './libc.js';
import { hasPendingCalls } from '../linux/thread-pool.js';

const LAST_CHANCE_MS = 200;

/** Ends the process now, with `process.exitCode`, even while a call is stuck in a driver or a terminal. */
export function exitNow(): never {
  if (hasPendingCalls()) {
    loadLibc()?.exitNow(Number(process.exitCode ?? 0));
    process.kill(process.pid, 'SIGKILL');
  }
  process.exit();
}

/** Lets the process end by itself, and cuts it short if a stuck call is all that keeps it. */
export function exitOnceWritten(): void {
  const check = () => (process.stdout.writableLength > 0 ? exitOnceWritten() : exitNow());
  if (hasPendingCalls()) setTimeout(check, LAST_CHANCE_MS).unref();
}
