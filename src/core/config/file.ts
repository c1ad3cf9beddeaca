import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { causeOf, UserError } from '../errors.js';
import { decodeSource, type Source } from './source.js';

export const MAX_CONFIG_BYTES = 1024 * 1024;

const SYSTEM_CONFIGS = ['/etc/thermanager.xml', '/vendor/etc/thermanager.xml', '/system/etc/thermanager.xml'];

interface Search {
  /** False for `run`: root must not pick up a file from whatever directory it is started in. */
  workingDirectory: boolean;
  root?: string;
}

function usualPlaces({ workingDirectory, root = '' }: Search): string[] {
  const system = SYSTEM_CONFIGS.map((path) => root.replace(/\/$/, '') + path);
  return workingDirectory ? ['./thermanager.xml', ...system] : system;
}

/** The config that was named, else `$THERMANAGER_CONFIG`, else the first in the usual places. */
export function findConfigIfAny(named: string | undefined, search: Search): string | undefined {
  return named ?? (process.env.THERMANAGER_CONFIG || usualPlaces(search).find((path) => existsSync(path)));
}

export function findConfig(named: string | undefined, search: Search): string {
  const file = findConfigIfAny(named, search);
  if (file !== undefined) return file;
  throw new UserError(`There is no config. Looked at $THERMANAGER_CONFIG, ${usualPlaces(search).join(', ')}.`, {
    hint: 'Name one with --config FILE, write one with "thermanager init", or try "thermanager run --demo".',
  });
}

export function readSource(file: string): Source {
  // Read up to the limit, and no further: the file may be a pipe or a device that never ends.
  const buffer = Buffer.allocUnsafe(MAX_CONFIG_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let count = 1; count > 0 && length < buffer.length; length += count) {
      count = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    throw new UserError(`Cannot read the config ${file}: ${causeOf(error)}.`, {
      hint: 'Check the path and its permissions.',
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_CONFIG_BYTES) {
    throw new UserError(`${file} is larger than 1 MiB, the size limit for a config.`, {
      hint: 'Check that this is the right file.',
    });
  }
  return decodeSource(buffer.subarray(0, length), file);
}
