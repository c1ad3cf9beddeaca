import { driverNamed } from '../devices/drivers/index.js';
import type { Sysfs } from '../system/sysfs.js';

export const DISK_NOT_READ = 'a report asks no disk for its temperature';

/** The same machine, except that a read which might keep a disk awake fails with `DISK_NOT_READ`. */
export function sparingDisks(sysfs: Sysfs): Sysfs {
  const asksDisk = (path: string) => {
    const [, directory] = /^(.*)\/temp\d+_(?:input|lowest|highest)$/.exec(sysfs.realPath(path) ?? path) ?? [];
    return directory !== undefined && driverNamed(sysfs.label(`${directory}/name`)).readingKeepsDiskAwake;
  };
  const read = (path: string) => (asksDisk(path) ? Promise.reject(new Error(DISK_NOT_READ)) : sysfs.read(path));
  return Object.assign(Object.create(sysfs) as Sysfs, { read });
}
