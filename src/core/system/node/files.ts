import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { resolve } from 'node:path';

export function fileExists(file: string): boolean {
  return existsSync(file);
}

export function absolutePath(file: string): string {
  return resolve(file);
}

/** Reads `limit` bytes and no further: the file may be a pipe or a device that never ends. */
export function readAtMost(file: string, limit: number): Uint8Array {
  const buffer = Buffer.allocUnsafe(limit);
  const descriptor = openSync(file, 'r');
  try {
    let length = 0;
    for (let count = 1; count > 0 && length < limit; length += count) {
      count = readSync(descriptor, buffer, length, limit - length, null);
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}
