import { UserError } from '../errors.js';
import { takeLock } from '../linux/lock.js';
import type { Host } from './host.js';
import { type HandBackResult, Originals } from './originals.js';
import { refuseForeignStateDirectory } from './preflight.js';

/** Hands back what the state file records. It refuses while a daemon runs. */
export async function restoreAfterCrash(
  host: Pick<Host, 'sysfs' | 'state' | 'log'>,
  despiteHalt: boolean,
): Promise<HandBackResult[] | 'halting'> {
  refuseForeignStateDirectory(host.sysfs);
  if (host.state.list().length === 0) return [];
  const unlock = await takeLock(host.state, (message) => host.log('warning', message));
  try {
    const originals = new Originals(host);
    if (originals.problem) {
      throw new UserError(originals.problem, {
        hint: 'Nothing was restored. Check the fans and frequency caps with "thermanager status", or reboot.',
        exitCode: 1,
      });
    }
    if (originals.halting && !despiteHalt) return 'halting';
    originals.halting = false;
    return await originals.handBack(originals.all);
  } finally {
    unlock();
  }
}
