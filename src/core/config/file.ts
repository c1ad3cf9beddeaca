import { causeOf, UserError } from '../base/errors.js';
import { environment, fileExists, isSameFile, readAtMost } from '../system/platform.js';
import { decodeSource, type Source } from '../text/source.js';

export const MAX_CONFIG_BYTES = 1024 * 1024;

const LOCAL_CONFIG = './thermanager.xml';
const SYSTEM_CONFIGS = ['/etc/thermanager.xml', '/vendor/etc/thermanager.xml', '/system/etc/thermanager.xml'];

interface Search {
  /** False for `run`: root must not pick up a file from whatever directory it is started in. */
  workingDirectory: boolean;
  root?: string;
}

function usualPlaces({ workingDirectory, root = '' }: Search): string[] {
  const system = SYSTEM_CONFIGS.map((path) => root.replace(/\/$/, '') + path);
  return workingDirectory ? [LOCAL_CONFIG, ...system] : system;
}

/** The config that was named, else `$THERMANAGER_CONFIG`, else the first in the usual places. */
export function findConfigIfAny(named: string | undefined, search: Search): string | undefined {
  return named ?? (environment.THERMANAGER_CONFIG || usualPlaces(search).find(fileExists));
}

/** Whether `file`, which was looked for with `named`, only happened to be in the working directory. */
export function wasMerelyFound(file: string, named: string | undefined): boolean {
  return file === LOCAL_CONFIG && named === undefined && !environment.THERMANAGER_CONFIG;
}

/** What to say when a search passes over a config in the working directory, which the user may have meant. */
export function skippedConfigNotice(named: string | undefined, search: Search): string | undefined {
  if (search.workingDirectory || named !== undefined || environment.THERMANAGER_CONFIG) return undefined;
  if (!fileExists(LOCAL_CONFIG)) return undefined;
  const taken = findConfigIfAny(named, search);
  if (taken !== undefined && isSameFile(taken, LOCAL_CONFIG)) return undefined;
  return (
    `Skipping ${LOCAL_CONFIG}: a command that drives hardware takes no config from the working directory unasked. ` +
    `To use it, add --config ${LOCAL_CONFIG}.`
  );
}

export function findConfig(named: string | undefined, search: Search): string {
  const file = findConfigIfAny(named, search);
  if (file !== undefined) return file;
  throw new UserError(`There is no config. Looked at $THERMANAGER_CONFIG, ${usualPlaces(search).join(', ')}.`, {
    hint:
      skippedConfigNotice(named, search) ??
      'Name one with --config FILE, write one with "thermanager init", or try "thermanager run --demo".',
  });
}

export function readSource(file: string): Source {
  return decodeSource(readConfigBytes(file), file);
}

export function readConfigBytes(file: string): Uint8Array {
  let bytes: Uint8Array;
  try {
    bytes = readAtMost(file, MAX_CONFIG_BYTES + 1);
  } catch (error) {
    throw new UserError(`Cannot read the config ${file}: ${causeOf(error)}.`, {
      hint: 'Check the path and its permissions.',
    });
  }
  if (bytes.length > MAX_CONFIG_BYTES) {
    throw new UserError(`${file} is larger than 1 MiB, the size limit for a config.`, {
      hint: 'Check that this is the right file.',
    });
  }
  return bytes;
}
