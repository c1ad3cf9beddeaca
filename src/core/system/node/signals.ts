import { UserError } from '../../errors.js';
import type { Log } from '../log.js';
import { ignoreRealTimeSignals } from './ignored-signals.js';
import { exitCleanlyWithoutTerminal, keepRunningInBackground, watchTerminal } from './terminal.js';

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
 * local user the daemon's privileges. Node itself ignores SIGPIPE and SIGXFSZ.
 */
const IDLE_SIGNALS = ['SIGUSR1', 'SIGPWR', 'SIGIO', 'SIGVTALRM', 'SIGPROF', 'SIGSTKFLT', 'SIGTTIN'] as const;

/**
 * From here on, no signal and no uncaught error ends or suspends the process before the hardware is handed back, and a
 * second signal does not cut that short.
 */
export function obeySignals(daemon: SignalTarget, log: Log): void {
  for (const signal of STOP_SIGNALS) process.on(signal, daemon.stop);
  for (const signal of FAILURE_SIGNALS) {
    process.on(signal, () => daemon.fail(new UserError(`Stopped by ${signal}.`, { exitCode: 1 })));
  }
  withstandIdleSignals();
  process.on('SIGTSTP', () => log('warning', 'Not suspending, since nothing would watch the heat. Ctrl-C stops it.'));

  const isTerminalClosed = watchTerminal(daemon.stop);
  process.on('SIGHUP', () => (isTerminalClosed() ? daemon.stop() : daemon.reload()));
  process.on('uncaughtException', daemon.fail);
  process.on('unhandledRejection', daemon.fail);
}

/** For a short job that must not be left half done. */
export function finishDespiteSignals(): void {
  for (const signal of [...STOP_SIGNALS, ...FAILURE_SIGNALS, 'SIGHUP', 'SIGTSTP']) process.on(signal, () => undefined);
  withstandIdleSignals();
}

function withstandIdleSignals(): void {
  for (const signal of IDLE_SIGNALS) process.on(signal, () => undefined);
  ignoreRealTimeSignals();
  keepRunningInBackground();
  exitCleanlyWithoutTerminal();
}
