interface SignalTarget {
  stop: () => void;
  reload: () => void;
  fail: (error: unknown) => void;
}

/** Every signal that would end the process and that Node can catch. A second one must not cut the hand-back short. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const;

/** From here on, no signal and no uncaught error ends the process before the hardware is handed back. */
export function obeySignals(daemon: SignalTarget): void {
  for (const signal of STOP_SIGNALS) process.on(signal, daemon.stop);
  process.on('SIGHUP', daemon.reload);
  // By default this one opens Node's debugger, which would give any local user the daemon's privileges.
  process.on('SIGUSR1', () => undefined);
  process.on('uncaughtException', daemon.fail);
  process.on('unhandledRejection', daemon.fail);
}
