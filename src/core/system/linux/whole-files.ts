import { files, O_CREAT, O_EXCL, O_RDONLY, O_WRONLY } from '#runtime/files';
import { orUndefined } from '../../base/errors.js';
import { concatenate, fromUtf8, toBytes } from './bytes.js';

const FIRST_CHUNK_BYTES = 4096;

/** Never through a link that someone left in the file's place. */
export const CREATE_NEW = O_WRONLY | O_CREAT | O_EXCL;

export function fileExists(file: string): boolean {
  return orUndefined(() => files.stat(file)) !== undefined;
}

export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => orUndefined(() => files.stat(file)));
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}

export function withOpenFile<T>(descriptor: number, use: (descriptor: number) => T): T {
  try {
    return use(descriptor);
  } finally {
    files.close(descriptor);
  }
}

/** Reads `limit` bytes and no further: the file may be a pipe or a device that never ends. */
export function readAtMost(file: string, limit: number): Uint8Array {
  return withOpenFile(files.open(file, O_RDONLY), (descriptor) => {
    const chunks: Uint8Array[] = [];
    let room = new Uint8Array(0);
    for (let length = 0, count = 1; count > 0 && length < limit; length += count) {
      if (room.length === 0) room = new Uint8Array(Math.min(Math.max(FIRST_CHUNK_BYTES, length), limit - length));
      count = files.read(descriptor, room);
      chunks.push(room.subarray(0, count));
      room = room.subarray(count);
    }
    return concatenate(chunks);
  });
}

export function readText(file: string): string {
  return fromUtf8(readAtMost(file, Infinity));
}

export function writeNewFile(file: string, text: string, mode: number): void {
  withOpenFile(files.open(file, CREATE_NEW, mode), (descriptor) => {
    for (let rest = toBytes(text); rest.length > 0;) rest = rest.subarray(files.write(descriptor, rest));
  });
}
