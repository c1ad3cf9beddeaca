// Gives QuickJS the globals that `src/thermanagerd/globals.d.ts` declares. Import it before anything else.
import { startEventLoop } from './event-loop.js';
import { Decoder, Utf8Encoder } from './text-coding.js';
import { Timer } from './timers.js';

const atLeastOne = (milliseconds: number) => (milliseconds >= 1 ? milliseconds : 1);
const clear = (timer: Timer | undefined) => timer?.clear();

Object.assign(globalThis, {
  setTimeout: (callback: (...args: unknown[]) => void, milliseconds: number, ...args: unknown[]) =>
    new Timer(args.length === 0 ? callback : () => callback(...args), atLeastOne(milliseconds)),
  setInterval: (callback: () => void, milliseconds: number) => new Timer(callback, atLeastOne(milliseconds), true),
  setImmediate: (callback: () => void) => new Timer(callback, 0),
  clearTimeout: clear,
  clearInterval: clear,
  TextEncoder: Utf8Encoder,
  TextDecoder: Decoder,
});
startEventLoop();
