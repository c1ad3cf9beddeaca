import type { Config } from '../config/types.js';
import type { Emulation } from './emulation.js';
import type { OutputCheck } from './output-check.js';
import type { DrillResult, DrillStep } from './result.js';
import type { RunningDaemon } from './running-daemon.js';
import type { Devices } from './zones.js';

/** What the walks through all zones share. */
export interface DrillContext {
  config: Config;
  /** The given config, and the daemon's if that differs. */
  configs: Config[];
  daemon: RunningDaemon;
  devices: Devices;
  emulation: Emulation;
  outputs: OutputCheck;
  result: DrillResult;
  /** Throws once the drill has been told to stop, or the daemon has stopped or changed. */
  confirmWanted(): void;
  onStep(step: DrillStep): void;
}
