// A socket in the file system answers for exactly as long as its process lives, even while that is stopped, and
// whatever namespaces lie between. A process number means something only inside one pid namespace.
import fs from 'node:fs';
import { connect, createServer } from 'node:net';
import { errorCode, orUndefined } from '../../errors.js';

/** A longer address is cut off without a word. */
const LONGEST_ADDRESS_BYTES = 107;

/** Listens at `name`, and returns how to stop. Rejects with EEXIST if the name is taken. */
export async function listenAt(directory: string, name: string): Promise<() => void> {
  const server = createServer((caller) => caller.destroy()).unref();
  // It gets its name only once it listens. Before that it would refuse a caller, and so pass for dead.
  const draft = `${name}.${Math.random().toString(36).slice(2, 10)}`;
  await withAddress(
    directory,
    draft,
    (path) =>
      new Promise<void>((resolve, reject) => server.on('error', reject).listen({ path, exclusive: true }, resolve)),
  );
  try {
    fs.linkSync(`${directory}/${draft}`, `${directory}/${name}`);
  } catch (error) {
    server.close();
    throw error;
  } finally {
    orUndefined(() => fs.unlinkSync(`${directory}/${draft}`));
  }
  return () => void server.close();
}

/** Whether a process listens at `name`. Nothing if that is no socket, or if we may not ask. */
export async function isListenedAt(directory: string, name: string): Promise<boolean | undefined> {
  try {
    if (!fs.lstatSync(`${directory}/${name}`).isSocket()) return undefined;
    await withAddress(directory, name, knock);
    return true;
  } catch (error) {
    // EAGAIN is a full queue of callers, which a stopped process does not take in.
    if (errorCode(error) === 'EAGAIN') return true;
    return errorCode(error) === 'ECONNREFUSED' ? false : undefined;
  }
}

function knock(path: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect({ path }).on('error', reject);
    socket.on('connect', () => resolve(void socket.destroy()));
  });
}

/** A directory with a long path is reached through a descriptor. */
async function withAddress(directory: string, name: string, use: (address: string) => Promise<void>): Promise<void> {
  const path = `${directory}/${name}`;
  if (Buffer.byteLength(path) <= LONGEST_ADDRESS_BYTES) return use(path);
  const descriptor = fs.openSync(directory, 'r');
  try {
    await use(`/proc/self/fd/${descriptor}/${name}`);
  } finally {
    fs.closeSync(descriptor);
  }
}
