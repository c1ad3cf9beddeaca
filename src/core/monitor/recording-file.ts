import { closeSync, openSync, readSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { causeOf, UserError } from '../base/errors.js';

/** Where records go. Each is handed to the kernel whole and at once, so a kill loses no earlier one. */
export interface RecordingFile {
  write(record: string | Uint8Array): void;
  close(): void;
}

/** Never truncates. Errors name the file. */
export function openForAppending(file: string): RecordingFile {
  const descriptor = withFile(file, 'write to', () => openSync(file, 'a'));
  return {
    write(record) {
      try {
        writeFileSync(descriptor, record);
      } catch (error) {
        throw new UserError(`Cannot write to ${file}: ${causeOf(error)}.`, {
          hint: 'What was recorded before is still there.',
          exitCode: 1,
        });
      }
    },
    close: () => closeSync(descriptor),
  };
}

/** 0 for a file that does not exist, a pipe or a device: there is nothing in those to keep. */
export function existingSize(file: string): number {
  const stats = withFile(file, 'use', () => statSync(file, { throwIfNoEntry: false }));
  return stats?.isFile() ? stats.size : 0;
}

/** Up to `length` bytes from `position`. */
export function readPart(file: string, position: number, length: number): Buffer {
  return withFile(file, 'read', () => {
    const descriptor = openSync(file, 'r');
    try {
      const buffer = Buffer.alloc(length);
      return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Takes away what a full disk or a power cut left of the last record. */
export function dropTornRecord(file: string, bytes: number, notice: (text: string) => void): void {
  const size = existingSize(file);
  withFile(file, 'write to', () => truncateSync(file, size - bytes));
  notice(`${file}: the last record was incomplete, and is dropped.`);
}

export function fileError(file: string, verb: string, error: unknown): UserError {
  return new UserError(`Cannot ${verb} ${file}: ${causeOf(error)}.`, { hint: 'Check the path and its permissions.' });
}

function withFile<T>(file: string, verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(file, verb, error);
  }
}
