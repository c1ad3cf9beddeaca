import { UserError } from '../../base/errors.js';
import { native } from './native.js';

/** As in `native/threads.c`. */
export const STACK_BYTES = 256 * 1024;
/** With fewer, the log and one hung driver would leave none for the others. */
const FEWEST_THREADS = 8;

export const threadsAskedFor = (): number => 0;

/** Returns how many threads there are. A later call may add more. */
export function startThreads(count: number): number {
  const started = native.start_threads(count);
  if (started >= FEWEST_THREADS) return started;
  throw new UserError(`Only ${started} threads could be started, and ${FEWEST_THREADS} are the least that will do.`, {
    hint: "Raise the limit on processes or on memory, such as systemd's TasksMax.",
    exitCode: 1,
  });
}
