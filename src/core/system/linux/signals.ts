import { ignoreSignal, onSignal, onUncaughtError, withstandOtherSignals } from '#runtime/signals';
import { UserError } from '../../base/errors.js';
import type { Log } from '../log.js';
import { watchTerminal } from './terminal.js';

interface SignalTarget {
  stop: () => void;
  reload: () => void;
  fail: (error: unknown) => void;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const;
/** These mean that something is wrong, so the exit must not look clean. systemd's watchdog sends SIGABRT. */
const FAILURE_SIGNALS = ['SIGABRT', 'SIGSYS'] as const;
/**
 * These mean nothing to us, and would end or suspend the process. SIGUSR1 would open Node's debugger, which gives any
 * local user the daemon's privileges.
 */
const IDLE_SIGNALS = ['SIGUSR1', 'SIGPWR', 'SIGIO', 'SIGVTALRM', 'SIGPROF', 'SIGSTKFLT', 'SIGTTIN'] as const;
const FAULT_SIGNALS = ['SIGSEGV', 'SIGBUS', 'SIGFPE', 'SIGILL', 'SIGTRAP'] as const;

/**
 * From here on, no signal and no uncaught error ends or suspends the process before the hardware is handed back, and a
 * second signal does not cut that short.
 */
export function obeySignals(daemon: SignalTarget, log: Log): void {
  for (const signal of STOP_SIGNALS) onSignal(signal, daemon.stop);
  for (const signal of FAILURE_SIGNALS) {
    onSignal(signal, () => daemon.fail(new UserError(`Stopped by ${signal}.`, { exitCode: 1 })));
  }
  withstandIdleSignals();
  onSignal('SIGTSTP', () => log('warning', 'Not suspending, since nothing would watch the heat. Ctrl-C stops it.'));

  const isTerminalClosed = watchTerminal(daemon.stop);
  onSignal('SIGHUP', () => (isTerminalClosed() ? daemon.stop() : daemon.reload()));
  onUncaughtError(daemon.fail);
}

/** For a short job that must not be left half done. */
export function finishDespiteSignals(): void {
  for (const signal of [...STOP_SIGNALS, ...FAILURE_SIGNALS, 'SIGHUP', 'SIGTSTP'] as const)
    onSignal(signal, () => undefined);
  withstandIdleSignals();
}

/**
 * Drops these when another process sends them. A real fault still ends the process, as it must: with a listener in
 * place of this, the faulty instruction would run again for ever.
 */
export function ignoreSentFaultSignals(): void {
  for (const signal of FAULT_SIGNALS) ignoreSignal(signal);
}

function withstandIdleSignals(): void {
  for (const signal of IDLE_SIGNALS) onSignal(signal, () => undefined);
  withstandOtherSignals();
}
