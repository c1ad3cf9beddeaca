import type { EngineEvent } from '../engine/events.js';
import type { Log } from '../system/log.js';
import type { CaptureProgram, RunProgram } from '../system/programs.js';
import type { BesideLoop } from '../system/runtime.js';
import type { ServiceManager } from '../system/service-manager.js';
import type { StateDirectory } from '../system/state-directory.js';
import type { Sysfs } from '../system/sysfs.js';

/** Everything that the daemon touches, so that a test can stand in for all of it and make any of it fail. */
export interface Host {
  sysfs: Sysfs;
  state: StateDirectory;
  /** Without it, `halt`, `intent` and `exec` are reported and never carried out. */
  runProgram?: RunProgram;
  /** For sensors that are programs. They only read, so a dry run has it too. */
  captureProgram?: CaptureProgram;
  /** Without it, nothing is cooled while a reload checks its config. */
  besideLoop?: BesideLoop;
  service?: ServiceManager;
  log: Log;
  /**
   * `detail` says why a sensor was lost and what that leaves unprotected. A write with `isOnlyAsked` has not reached
   * its device, and gets a line in the log when it does.
   */
  report: (event: EngineEvent, detail?: string, isOnlyAsked?: boolean) => void;
}

/** Handing back needs no engine, and so has no events to report. */
export type HandBackHost = Omit<Host, 'report'>;
