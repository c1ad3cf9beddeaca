import { FATAL_SIGNALS, SIGNAL_NAMES, type SignalName } from '../linux/signal-names.js';
import { listeners as loopListeners } from './event-loop.js';
import { native } from './native.js';

const [BY_DEFAULT, IGNORED, CAUGHT] = [0, 1, 2] as const;
const REAL_TIME = { first: 32, last: 64 };

const listeners = new Map<SignalName, (() => void)[]>();
const cleanUps = new Set<() => void>();
const numberOf = (signal: SignalName) => SIGNAL_NAMES.indexOf(signal) + 1;

loopListeners.signal = (number) => {
  const listening = listeners.get(SIGNAL_NAMES[number - 1]!);
  if (listening) return listening.forEach((listener) => listener());
  // It was caught only for the clean-ups, and now ends this process as it would have.
  cleanUps.forEach((cleanUp) => cleanUp());
  native.treat_signal(number, BY_DEFAULT);
  native.kill(native.getpid(), number);
};

export function onSignal(signal: SignalName, listener: () => void): void {
  listeners.set(signal, [...(listeners.get(signal) ?? []), listener]);
  native.treat_signal(numberOf(signal), CAUGHT);
}

export function ignoreSignal(signal: SignalName): void {
  native.treat_signal(numberOf(signal), IGNORED);
}

export function onUncaughtError(listener: (error: unknown) => void): void {
  loopListeners.uncaughtError = listener;
}

export function withstandOtherSignals(): void {
  ignoreSignal('SIGTTOU');
  for (let number = REAL_TIME.first; number <= REAL_TIME.last; number++) native.treat_signal(number, IGNORED);
}

export function beforeEnding(cleanUp: () => void): () => void {
  cleanUps.add(cleanUp);
  for (const signal of FATAL_SIGNALS) native.treat_signal(numberOf(signal), CAUGHT);
  return () => void cleanUps.delete(cleanUp);
}

/** Ends the process now, even while a call is stuck in a driver or a terminal. */
export function exit(code: number): never {
  cleanUps.forEach((cleanUp) => cleanUp());
  return native.exit(code);
}
