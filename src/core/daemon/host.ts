import type { EngineEvent } from '../engine/events.js';
import type { RunProgram } from '../linux/programs.js';
import type { ServiceManager } from '../linux/service-manager.js';
import type { StateDirectory } from '../linux/state-directory.js';
import type { Sysfs } from '../linux/sysfs.js';

export type Priority = 'critical' | 'error' | 'warning' | 'notice' | 'info';

/** Everything that the daemon touches, so that a test can stand in for all of it and make any of it fail. */
export interface Host {
  sysfs: Sysfs;
  state: StateDirectory;
  /** Without it, `halt`, `intent` and `exec` are reported and never carried out. */
  runProgram?: RunProgram;
  service?: ServiceManager;
  log: (priority: Priority, message: string) => void;
  /** `detail` says why a sensor was lost and what that leaves unprotected. */
  report: (event: EngineEvent, detail?: string) => void;
}

/** Seconds that never go back, and stand still while the machine sleeps. */
export function now(): number {
  return performance.now() / 1000;
}
