import { locate } from '../devices/locate.js';
import type { Selector } from '../devices/location.js';
import type { FoundSetting } from '../devices/output-rules.js';
import type { Sysfs } from '../system/sysfs.js';

/** What a daemon's state file says of an output that it has changed. */
export interface ChangedOutput {
  selector: Selector;
  found: FoundSetting;
  /** `restore`, `keep`, or a value to write. */
  onExit: string;
}

/** Looks an output up by its file. */
export type ChangedAt = (path: string) => ChangedOutput | undefined;

/** While a daemon runs, or after it has crashed, an output shows our setting and not the machine's own. */
export function indexChanges(sysfs: Sysfs, changed: readonly ChangedOutput[]): ChangedAt {
  const byFile = new Map(
    changed.flatMap((output) => {
      const location = locate(sysfs, output.selector);
      const file = location.state === 'found' ? location.writePath : undefined;
      return file === undefined ? [] : [[sysfs.realPath(file), output] as const];
    }),
  );
  return (path) => byFile.get(sysfs.realPath(path) ?? path);
}
