// A socket in the file system answers for exactly as long as its process lives, even while that is stopped, and
// whatever namespaces lie between. A process number means something only inside one pid namespace.
import { files, O_RDONLY } from '#runtime/files';
import { knock, listen } from '#runtime/local-sockets';
import { errorCode, orUndefined } from '../../base/errors.js';
import { toBytes } from './bytes.js';
import { isSocket } from './file-types.js';

/** A longer address is cut off without a word. */
const LONGEST_ADDRESS_BYTES = 107;

/** Listens at `name`, and returns how to stop. Rejects with EEXIST if the name is taken. */
export async function listenAt(directory: string, name: string): Promise<() => void> {
  // It gets its name only once it listens. Before that it would refuse a caller, and so pass for dead.
  const draft = `${name}.${Math.random().toString(36).slice(2, 10)}`;
  const stop = await withAddress(directory, draft, listen);
  try {
    files.link(`${directory}/${draft}`, `${directory}/${name}`);
  } catch (error) {
    stop();
    throw error;
  } finally {
    orUndefined(() => files.unlink(`${directory}/${draft}`));
  }
  return stop;
}

/** Whether a process listens at `name`. Nothing if that is no socket, or if we may not ask. */
export async function isListenedAt(directory: string, name: string): Promise<boolean | undefined> {
  try {
    if (!isSocket(files.lstat(`${directory}/${name}`))) return undefined;
    await withAddress(directory, name, knock);
    return true;
  } catch (error) {
    // EAGAIN is a full queue of callers, which a stopped process does not take in.
    if (errorCode(error) === 'EAGAIN') return true;
    return errorCode(error) === 'ECONNREFUSED' ? false : undefined;
  }
}

/** A directory with a long path is reached through a descriptor. */
async function withAddress<T>(directory: string, name: string, use: (address: string) => Promise<T>): Promise<T> {
  const path = `${directory}/${name}`;
  if (toBytes(path).length <= LONGEST_ADDRESS_BYTES) return use(path);
  const descriptor = files.open(directory, O_RDONLY);
  try {
    return await use(`/proc/self/fd/${descriptor}/${name}`);
  } finally {
    files.close(descriptor);
  }
}
