import { UserError } from '../../base/errors.js';
import { type RestoredDrills, restoreDrills } from '../drills/restore-drills.js';
import type { HandBackHost } from '../host.js';
import { refuseForeignStateDirectory } from '../preflight.js';
import { DeviceAccess, mostCalls } from '../waiting/device-access.js';
import { HandBack, type HandBackResult } from './hand-back.js';
import { Originals } from './originals.js';
import { handBackPrograms } from './programs.js';
import { loadState } from './state-file.js';

export interface RestoreOptions {
  /** Leaves what the next run needs to carry on from the crashed one's votes. */
  keepVotes?: boolean;
}

function reserveCalls({ sysfs, state }: HandBackHost): void {
  sysfs.reserve?.(mostCalls(sysfs, 0, loadState(state).originals.length));
}

/** Comes before `restoreAfterCrash`, since what an output is handed back at may depend on the real temperature. */
export function restoreAfterDrill(host: HandBackHost): Promise<RestoredDrills> {
  refuseForeignStateDirectory(host.sysfs);
  if (host.state.list().length > 0) reserveCalls(host);
  return restoreDrills(host);
}

/** Hands back what the state file records. It refuses while a daemon runs. */
export async function restoreAfterCrash(
  host: HandBackHost,
  despiteHalt: boolean,
  { keepVotes }: RestoreOptions = {},
): Promise<HandBackResult[] | 'halting'> {
  refuseForeignStateDirectory(host.sysfs);
  if (host.state.list().length === 0) return [];
  reserveCalls(host);
  const unlock = await host.state.lock((message) => host.log('warning', message), 'restore');
  try {
    const originals = new Originals(host);
    if (originals.problem) {
      throw new UserError(originals.problem, {
        hint: 'Nothing was restored. Check the fans and frequency caps with "thermanager status", or reboot.',
        exitCode: 1,
      });
    }
    if (originals.halting && !despiteHalt) return 'halting';
    originals.update({ halting: false, engine: keepVotes ? originals.engineMemory : undefined });
    const results = await Promise.all([
      new HandBack(new DeviceAccess(host.sysfs), originals).run(originals.all),
      handBackPrograms(host, originals, originals.programs),
    ]);
    return results.flat();
  } finally {
    unlock();
  }
}
