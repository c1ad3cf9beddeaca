import { orUndefined } from '../base/errors.js';
import type { ProcessIdentity } from './linux/process-identity.js';
import type { LockPurpose, StateDirectory } from './state-directory.js';

export const PURPOSE_FILE = 'purpose.json';

/** What the lock's last owner said of itself. It may have been killed since. */
export function readPurpose(directory: StateDirectory): (ProcessIdentity & { purpose: LockPurpose }) | undefined {
  return orUndefined(() => JSON.parse(directory.read(PURPOSE_FILE) ?? '') as ReturnType<typeof readPurpose>);
}
