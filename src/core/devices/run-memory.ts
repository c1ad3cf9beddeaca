import type { Sysfs } from '../system/sysfs.js';
import { FileTurns } from './file-turns.js';
import type { WritableFile } from './output-rules.js';

/** Something that a driver's rules keep between calls, for all the outputs of one run. It does not outlast a crash. */
export function perRun<T>(create: () => T): (file: WritableFile) => T {
  const kept = new WeakMap<Sysfs, T>();
  return ({ neighbours }) => {
    if (!kept.has(neighbours)) kept.set(neighbours, create());
    return kept.get(neighbours)!;
  };
}

const turns = perRun(() => new FileTurns());

/** For fans that share a setting of their chip: one operation ends before the next starts. */
export function inChipsTurn<T>(file: WritableFile, operation: () => Promise<T>): Promise<T> {
  return turns(file).take(file.realPath.replace(/[^/]*$/, ''), operation);
}
