// Signals that `process.on` cannot deal with.
import { constants } from 'node:os';
import { orUndefined } from '../../base/errors.js';
import { loadLibc } from './libc.js';

const SIG_IGN = 1;
/** The C library keeps 32 and 33 for itself. */
const REAL_TIME_SIGNALS = Array.from({ length: 31 }, (_, index) => 34 + index);

/** Has the kernel drop a signal. Returns whether it could, which takes the optional dependency. */
export function ignoreSignal(signal: NodeJS.Signals | number): boolean {
  const libc = loadLibc();
  libc?.signal(typeof signal === 'number' ? signal : constants.signals[signal], SIG_IGN);
  return libc !== undefined;
}

/** Node has no names for these. Its own signal handle takes any number, and spares the memory of loading koffi. */
export function ignoreRealTimeSignals(): void {
  const Handle = signalHandleClass();
  for (const signal of REAL_TIME_SIGNALS) {
    if (!Handle) {
      ignoreSignal(signal);
      continue;
    }
    const handle = new Handle();
    handle.onsignal = () => undefined;
    handle.unref();
    handle.start(signal);
  }
}

type SignalHandleClass = new () => { onsignal: () => void; start(signal: number): number; unref(): void };

/** Nothing in a Node that has dropped this deprecated way in. */
function signalHandleClass(): SignalHandleClass | undefined {
  const legacy = process as unknown as { binding(name: string): { Signal?: SignalHandleClass } };
  const { noDeprecation } = process;
  Reflect.set(process, 'noDeprecation', true);
  const handleClass = orUndefined(() => legacy.binding('signal_wrap').Signal);
  Reflect.set(process, 'noDeprecation', noDeprecation);
  return handleClass;
}
