import { prepareRead } from '#runtime/files';
import { decode } from './bytes.js';
import { beginDeviceCall, endDeviceCall } from './thread-pool.js';

const PAGE = 4096;

/**
 * Returns how to read an open file on a thread, one read at a time. Every poll does that for every sensor, and under
 * QuickJS promises are most of the cost, so a read makes only one. `check` may throw to make a read fail.
 */
export function attributeReader(descriptor: number, check?: () => void): () => Promise<string> {
  const buffer = new Uint8Array(PAGE);
  let pending: { resolve: (text: string) => void; reject: (error: Error) => void } | undefined;

  const finish = (error: Error | null, length: number) => {
    const { resolve, reject } = pending!;
    pending = undefined;
    endDeviceCall();
    if (error) reject(error);
    else resolve(textOf(buffer, length));
  };
  const read = prepareRead(descriptor, buffer, finish);
  const start = () => {
    try {
      read();
    } catch (error) {
      finish(error as Error, 0);
    }
  };
  const begin = (resolve: (text: string) => void, reject: (error: Error) => void) => {
    if (pending) throw new Error('a read of it has yet to end');
    check?.();
    const turn = beginDeviceCall();
    pending = { resolve, reject };
    if (turn) void turn.then(start);
    else start();
  };
  return () => new Promise(begin);
}

/** Dumps of sysfs pad a value to a page with NULs or spaces. */
export function textOf(buffer: Uint8Array, length: number): string {
  const text = decode(buffer.subarray(0, length));
  const padding = text.indexOf('\0');
  return (padding < 0 ? text : text.slice(0, padding)).trim();
}
