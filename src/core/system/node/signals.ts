import { FATAL_SIGNALS, type SignalName } from '../linux/signal-names.js';
import { ignoreRealTimeSignals } from './ignored-signals.js';
import { exitCleanlyWithoutTerminal, keepRunningInBackground } from './terminal.js';

export { ignoreSignal } from './ignored-signals.js';

export function onSignal(signal: SignalName, listener: () => void): void {
  process.on(signal, listener);
}

export function onUncaughtError(listener: (error: unknown) => void): void {
  process.on('uncaughtException', listener);
  process.on('unhandledRejection', listener);
}

/** SIGTTOU and the real-time signals. Node itself ignores SIGPIPE and SIGXFSZ. */
export function withstandOtherSignals(): void {
  ignoreRealTimeSignals();
  keepRunningInBackground();
  exitCleanlyWithoutTerminal();
}

/** Calls `cleanUp` when the process exits, or one of the terminal's signals ends it. Returns how to call that off. */
export function beforeEnding(cleanUp: () => void): () => void {
  // Where nothing else listens, the signal ends this process as it would have.
  const cleanUpAndDie = (signal: NodeJS.Signals) => {
    if (process.listenerCount(signal) > 1) return;
    cleanUp();
    process.off(signal, cleanUpAndDie).kill(process.pid, signal);
  };
  process.on('exit', cleanUp);
  // It comes first, so that it still counts a listener that runs only once.
  for (const signal of FATAL_SIGNALS) process.prependListener(signal, cleanUpAndDie);
  return () => {
    process.off('exit', cleanUp);
    for (const signal of FATAL_SIGNALS) process.off(signal, cleanUpAndDie);
  };
}
