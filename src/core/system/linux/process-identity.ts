import { processId, sendSignal } from '#runtime/process';
import { errorCode, orUndefined } from '../../base/errors.js';
import { isRoot } from './ownership.js';
import { processStatus } from './process-status.js';
import { readText } from './whole-files.js';

/** A process number alone may be reused; with its start time it names one process. */
export interface ProcessIdentity {
  pid: number;
  started?: string;
}

export function ownIdentity(): ProcessIdentity {
  return { pid: processId, started: processStatus('self')?.started };
}

/** What a process calls its claim on the state directory. */
export function claimName({ pid, started = '' }: ProcessIdentity): string {
  return `lock-${pid}-${started}`;
}

/** Needs no privileges. A process in another pid namespace is found only if it holds a lock and shares our network. */
export function isAlive(identity: ProcessIdentity): boolean {
  const { pid, started } = identity;
  if (!Number.isInteger(pid) || pid <= 0) return false;
  const status = processStatus(pid);
  if (status && (started === undefined || status.started === started)) return !status.isZombie;
  return (!status && isHiddenProcess(pid)) || listensOnClaim(identity);
}

/**
 * /proc may hide other users' processes. Root is refused only under a policy such as Android's, and only for another
 * user's process, which then has the number of a daemon that is long dead.
 */
function isHiddenProcess(pid: number): boolean {
  try {
    sendSignal(pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM' && !isRoot();
  }
}

/** The kernel lists each socket under the name that it was bound to. That of a claim starts with the claim's own. */
function listensOnClaim(identity: ProcessIdentity): boolean {
  return orUndefined(() => readText('/proc/net/unix'))?.includes(`/${claimName(identity)}.`) ?? false;
}
