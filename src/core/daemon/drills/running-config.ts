// The config's file may have been edited since it was loaded. A drill must know the halts that are really in force.
import { orUndefined } from '../../base/errors.js';
import { ownIdentity, type ProcessIdentity } from '../../system/platform.js';
import type { StateDirectory } from '../../system/state-directory.js';
import type { Source } from '../../text/source.js';

export const RUNNING_CONFIG_FILE = 'running-config.json';

export interface RunningConfig extends ProcessIdentity {
  source: Source;
  /** The fixed polling period in seconds, if the daemon has one. */
  interval?: number;
}

/** If it cannot be written there is none, and so no drill. */
export function publishRunningConfig(state: StateDirectory, source: Source, interval: number | undefined): void {
  withdrawRunningConfig(state);
  const running: RunningConfig = { ...ownIdentity(), source, interval };
  // A program's arguments may hold a password.
  orUndefined(() => state.write(RUNNING_CONFIG_FILE, JSON.stringify(running), { isPrivate: true }));
}

export function withdrawRunningConfig(state: StateDirectory): void {
  orUndefined(() => state.remove(RUNNING_CONFIG_FILE));
}

/** Throws if the file is there and may not be read. */
export function readRunningConfig(state: StateDirectory): RunningConfig | undefined {
  const text = state.read(RUNNING_CONFIG_FILE);
  const running = orUndefined(() => JSON.parse(text ?? '') as RunningConfig);
  return typeof running?.source?.text === 'string' ? running : undefined;
}
