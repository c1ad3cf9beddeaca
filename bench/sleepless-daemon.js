// thermanagerd with real files, threads, sockets and programs, whose clock jumps ahead whenever it would sleep.
import '../src/thermanagerd/main.js';
import { hasPendingCalls } from '../src/core/system/linux/thread-pool.js';
import { native } from '../src/core/system/quickjs/native.js';

const [realClock, realWait] = [performance, native.wait];
let skipped = 0;

globalThis.performance = { now: () => realClock.now() + skipped };
native.wait = (descriptors, milliseconds) => {
  if (hasPendingCalls()) return realWait(descriptors, milliseconds);
  const count = realWait(descriptors, 0);
  if (count === 0) skipped += Math.min(milliseconds, 10);
  return count;
};
