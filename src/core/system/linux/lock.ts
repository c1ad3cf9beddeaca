import { files } from '#runtime/files';
import { causeOf, errorCode, orUndefined, UserError } from '../../base/errors.js';
import { readPurpose } from '../lock-purpose.js';
import type { LockPurpose, StateDirectory } from '../state-directory.js';
import { now, pause } from '../time.js';
import { isListenedAt, listenAt } from './presence-socket.js';
import { claimName, isAlive, ownIdentity, type ProcessIdentity } from './process-identity.js';
import { processStatus } from './process-status.js';

const CLAIM = /^lock-(\d+)-(\d*)$/;
const ATTEMPTS = 3;
const LONGEST_BACK_OFF_MS = 60;
/** Handing back to slow devices may take 25 s. */
const SECONDS_FOR_RESTORE = 30;

interface Claim {
  /** Nothing if it could not be made. */
  name?: string;
  failure?: unknown;
  release: () => void;
}

/**
 * Makes this process the only one that drives the hardware under a root, and returns how to let go.
 * Each contender leaves a claim named for itself and then looks for others, so no two can both win, and a dead owner's
 * claim binds nobody. Where no claim can be left it warns and goes on: cooling comes first.
 * A daemon waits for a `restore`, which Android's init runs side by side with the next start.
 */
export async function takeLock(
  directory: StateDirectory,
  warn: (message: string) => void,
  purpose?: LockPurpose,
): Promise<() => void> {
  const waitsUntil = purpose === undefined ? now() + SECONDS_FOR_RESTORE : 0;
  for (let attempts = 0; ;) {
    const { name, failure, release } = await leaveClaim(directory);
    const owner = await livingOwner(directory, name);
    if (owner === undefined) {
      if (failure) warn(`Cannot write in ${directory.path}: ${causeOf(failure)}. Going on without a lock.`);
      return release;
    }
    release();
    if (!(now() < waitsUntil && isRestoring(directory, owner)) && ++attempts === ATTEMPTS)
      throw refusal(directory, owner);
    await pause(Math.random() * LONGEST_BACK_OFF_MS);
  }
}

/** A socket, or an empty file where the file system has no sockets. Older releases leave a file, and respect both. */
async function leaveClaim(directory: StateDirectory): Promise<Claim> {
  const name = claimName(ownIdentity());
  try {
    files.makeDirectory(directory.path, 0o755);
    const stopListening = await listenAt(directory.path, name).catch((error: unknown) => {
      // A process of another namespace that started in the same tick can have our very name.
      if (errorCode(error) === 'EEXIST') throw error;
      directory.write(name, '');
    });
    const release = () => {
      orUndefined(() => directory.remove(name));
      if (stopListening) stopListening();
    };
    return { name, release };
  } catch (failure) {
    return { failure, release: () => undefined };
  }
}

/** Removes the claims of the dead on its way. */
async function livingOwner(directory: StateDirectory, own: string | undefined): Promise<ProcessIdentity | undefined> {
  for (const name of orUndefined(() => directory.list()) ?? []) {
    const [, pid, started] = CLAIM.exec(name) ?? [];
    if (pid === undefined || name === own) continue;
    const owner = { pid: Number(pid), started: started || undefined };
    if (!isZombie(owner) && ((await isListenedAt(directory.path, name)) ?? isAlive(owner))) return owner;
    orUndefined(() => directory.remove(name));
  }
  return undefined;
}

function isRestoring(directory: StateDirectory, owner: ProcessIdentity): boolean {
  const said = readPurpose(directory);
  return said?.purpose === 'restore' && claimName(said) === claimName(owner);
}

/** A killed process keeps its socket for as long as one of its threads is stuck in a driver. */
function isZombie({ pid, started }: ProcessIdentity): boolean {
  const status = processStatus(pid);
  return status !== undefined && status.started === started && status.isZombie;
}

function refusal(directory: StateDirectory, { pid, started }: ProcessIdentity): UserError {
  const isVisible = started === undefined || processStatus(pid)?.started === started;
  const caveat = isVisible
    ? ''
    : '\nThat process is not visible from here: the number may be that of another pid namespace.';
  const { pid: speaker, purpose } = readPurpose(directory) ?? {};
  if (speaker === pid) {
    const message = `"thermanager ${purpose}" is already running as process ${pid}, and holds the lock in ${directory.path}.`;
    return new UserError(message, {
      hint: `Wait for it, or stop it, which hands the hardware back.${caveat}`,
      exitCode: 1,
    });
  }
  return new UserError(`thermanager is already running as process ${pid}, and holds the lock in ${directory.path}.`, {
    hint: `Stop it, which hands the hardware back, or send it SIGHUP to reload its config.${caveat}`,
    exitCode: 1,
  });
}
