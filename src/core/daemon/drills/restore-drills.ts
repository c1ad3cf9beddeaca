import { orUndefined } from '../../base/errors.js';
import { isAlive } from '../../system/platform.js';
import type { HandBackHost } from '../host.js';
import { isAbandoned, readDrillRecords } from './drill-record.js';
import { CLEARED_UP_FILE, endDrills, type EndedEmulation } from './end-emulation.js';
import { readRunningConfig, withdrawRunningConfig } from './running-config.js';

export interface RestoredDrills {
  ended: EndedEmulation[];
  /** The daemon has cleared up after a drill since the last `restore`. */
  wasClearedUp: boolean;
  /** A drill was abandoned and its daemon still runs, so there is nothing else to restore. */
  isAllThereIs: boolean;
}

/** Ends the emulations of drills that have died. It needs no lock, so it works beside a running daemon. */
export async function restoreDrills({ sysfs, state }: HandBackHost): Promise<RestoredDrills> {
  const abandoned = readDrillRecords(state).filter(isAbandoned);
  const ended = await endDrills(sysfs, state, abandoned);
  const wasClearedUp = orUndefined(() => state.read(CLEARED_UP_FILE)) !== undefined;
  orUndefined(() => state.remove(CLEARED_UP_FILE));

  const daemon = orUndefined(() => readRunningConfig(state));
  const daemonRuns = daemon !== undefined && isAlive(daemon);
  if (daemon && !daemonRuns) withdrawRunningConfig(state);
  return { ended, wasClearedUp, isAllThereIs: daemonRuns && (abandoned.length > 0 || wasClearedUp) };
}
