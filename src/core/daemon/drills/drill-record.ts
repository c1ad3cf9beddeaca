// A drill runs beside the daemon, which holds the lock and owns the state file. So it keeps a record of its own.
import type { DeviceIdentity } from '../../devices/device-identity.js';
import { orUndefined } from '../../base/errors.js';
import { isAlive, type ProcessIdentity } from '../../system/platform.js';
import type { StateDirectory } from '../../system/state-directory.js';

/** In seconds: a drill that has not renewed its record for this long is taken to be stuck. */
export const LEASE = 15;

const RECORD_NAME = /^drill-(\d+)-(\d*)\.json$/;

/** A zone whose temperature may be emulated. */
export interface EmulatedZone {
  /** Its `emul_temp`, under the number that the zone had then. */
  path: string;
  identity?: DeviceIdentity;
}

export interface DrillRecord {
  /** The name of its file. */
  name: string;
  owner: ProcessIdentity;
  /** In milliseconds since 1970, since no other clock is the same for two processes. */
  renewedAt: number;
  zone?: EmulatedZone;
}

export function recordNameOf({ pid, started = '' }: ProcessIdentity): string {
  return `drill-${pid}-${started}.json`;
}

export function writeDrillRecord(state: StateDirectory, name: string, zone: EmulatedZone | undefined): void {
  state.write(name, `${JSON.stringify({ version: 1, renewedAt: Date.now(), zone })}\n`);
}

export function readDrillRecords(state: StateDirectory): DrillRecord[] {
  return (orUndefined(() => state.list()) ?? []).flatMap((name) => {
    const [, pid, started] = RECORD_NAME.exec(name) ?? [];
    if (pid === undefined) return [];
    const { renewedAt, zone } = orUndefined(() => JSON.parse(state.read(name)!) as Partial<DrillRecord>) ?? {};
    return {
      name,
      owner: { pid: Number(pid), started: started || undefined },
      renewedAt: Number(renewedAt),
      zone: typeof zone?.path === 'string' && zone.path.endsWith('/emul_temp') ? zone : undefined,
    };
  });
}

/** Its drill has died or is stuck. A clock that has been set back must not lengthen the lease. */
export function isAbandoned({ owner, renewedAt }: DrillRecord): boolean {
  return !isAlive(owner) || !(Math.abs(Date.now() - renewedAt) <= LEASE * 1000);
}
