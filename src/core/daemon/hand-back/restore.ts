import { UserError } from '../../errors.js';
import type { HandBackHost } from '../host.js';
import { refuseForeignStateDirectory } from '../preflight.js';
import { type HandBackResult, Originals } from './originals.js';

/** Hands back what the state file records. It refuses while a daemon runs. */
export async function restoreAfterCrash(
  host: HandBackHost,
  despiteHalt: boolean,
): Promise<HandBackResult[] | 'halting'> {
  refuseForeignStateDirectory(host.sysfs);
  if (host.state.list().length === 0) return [];
  const unlock = await host.state.lock((message) => host.log('warning', message));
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
