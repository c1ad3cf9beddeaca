import { causeOf, orUndefined, UserError } from '../../errors.js';
import type { StateDirectory } from '../state-directory.js';
import { isAlive, ownIdentity } from './process-identity.js';

const CLAIM = /^lock-(\d+)-(\d*)$/;
const ATTEMPTS = 3;
const LONGEST_BACK_OFF_MS = 60;

/**
 * Makes this process the only one that drives the hardware under a root, and returns how to let go.
 * Each contender leaves an empty file named for itself and then looks for others, so no two can both win, and a
 * dead owner's file binds nobody. Where no file can be left it warns and goes on: cooling comes first.
 */
export async function takeLock(directory: StateDirectory, warn: (message: string) => void): Promise<() => void> {
  const { pid, started = '' } = ownIdentity();
  const own = `lock-${pid}-${started}`;
  const release = () => orUndefined(() => directory.remove(own));

  for (let attempt = 1; ; attempt++) {
    let failure: unknown;
    try {
      directory.write(own, '');
    } catch (error) {
      failure = error;
    }
    const owner = livingOwner(directory, own);
    if (owner === undefined) {
      if (failure) warn(`Cannot write in ${directory.path}: ${causeOf(failure)}. Going on without a lock.`);
      return release;
    }
    release();
    if (attempt === ATTEMPTS) {
      throw new UserError(
        `thermanager is already running as process ${owner}, and holds the lock in ${directory.path}.`,
        {
          hint: 'Stop it, which hands the hardware back, or send it SIGHUP to reload its config.',
          exitCode: 1,
        },
      );
    }
    await new Promise((resolve) => setTimeout(resolve, Math.random() * LONGEST_BACK_OFF_MS));
  }
}

function livingOwner(directory: StateDirectory, own: string): number | undefined {
  for (const name of orUndefined(() => directory.list()) ?? []) {
    const [, pid, started] = CLAIM.exec(name) ?? [];
    if (pid === undefined || name === own) continue;
    if (isAlive({ pid: Number(pid), started: started || undefined })) return Number(pid);
    orUndefined(() => directory.remove(name));
  }
  return undefined;
}
