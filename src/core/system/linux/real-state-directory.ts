import { files } from '#runtime/files';
import { processId } from '#runtime/process';
import { errorCode, orUndefined } from '../../base/errors.js';
import { PURPOSE_FILE } from '../lock-purpose.js';
import type { LockPurpose, StateDirectory } from '../state-directory.js';
import { stateDirectoryIn } from './android.js';
import { takeLock } from './lock.js';
import { ownIdentity } from './process-identity.js';
import { readText, writeNewFile } from './whole-files.js';

/** A draft of a claim is not the owner's: another contender may be writing it. */
const OWNERS_DRAFT = /^(?!lock-).*\.\d+\.new$/;

export class RealStateDirectory implements StateDirectory {
  readonly path: string;

  constructor(root = '') {
    this.path = root + stateDirectoryIn(root);
  }

  list(): string[] {
    return unlessMissing(() => files.list(this.path)) ?? [];
  }

  read(name: string): string | undefined {
    return unlessMissing(() => readText(`${this.path}/${name}`));
  }

  write(name: string, text: string, options?: { isPrivate: boolean }): void {
    files.makeDirectory(this.path, 0o755);
    replaceFile(`${this.path}/${name}`, text, options?.isPrivate ? 0o600 : undefined);
  }

  rename(from: string, to: string): void {
    files.rename(`${this.path}/${from}`, `${this.path}/${to}`);
  }

  async lock(warn: (message: string) => void, purpose?: LockPurpose): Promise<() => void> {
    const unlock = await takeLock(this, warn, purpose);
    // An owner that was killed in the middle of a write left its draft behind, and any killed one its purpose.
    for (const name of orUndefined(() => this.list()) ?? []) {
      if (OWNERS_DRAFT.test(name) || name === PURPOSE_FILE) orUndefined(() => this.remove(name));
    }
    if (purpose === undefined) return unlock;
    orUndefined(() => this.write(PURPOSE_FILE, JSON.stringify({ ...ownIdentity(), purpose })));
    return () => {
      orUndefined(() => this.remove(PURPOSE_FILE));
      unlock();
    };
  }

  remove(name: string): void {
    unlessMissing(() => files.unlink(`${this.path}/${name}`));
  }
}

/** Writes a file in one step, and never through a link that someone left in its place. */
function replaceFile(path: string, text: string, mode = 0o644): void {
  const draft = `${path}.${processId}.new`;
  try {
    writeNewFile(draft, text, mode);
    files.rename(draft, path);
  } catch (error) {
    unlessMissing(() => files.unlink(draft));
    throw error;
  }
}

function unlessMissing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
