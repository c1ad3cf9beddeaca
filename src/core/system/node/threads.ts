// libuv fixes the number of its threads at its first call, so nothing may make one before the config has said how many
// it needs.
import { access } from 'node:fs';

export const STACK_BYTES = 8 * 1024 * 1024;

let size: number | undefined;

/** The user's own wish, in the runtime's own way. */
export function threadsAskedFor(): number {
  return Number.parseInt(process.env.UV_THREADPOOL_SIZE ?? '') || 0;
}

/** Returns how many threads there are. Only the first call starts any. */
export function startThreads(count: number): number {
  if (size !== undefined) return size;
  const inherited = process.env.UV_THREADPOOL_SIZE;
  process.env.UV_THREADPOOL_SIZE = String(count);
  // Any call will do. libuv has made its threads by the time that it returns.
  access('/', () => undefined);
  // Programs that we run should not inherit a size that was meant for us.
  if (inherited === undefined) delete process.env.UV_THREADPOOL_SIZE;
  else process.env.UV_THREADPOOL_SIZE = inherited;
  return (size = count);
}
