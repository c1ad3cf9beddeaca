import { measureByFileName } from '../file-names.js';
import type { DeviceKind } from '../kind.js';
import { atFile, type PathSelector } from '../location.js';
import { NEEDS_PATH } from '../schema-parts.js';
import { plainFile } from './sysfs.js';

/** Any file that holds a number. */
export const readOnlyFile: DeviceKind<PathSelector> = {
  type: 'sysfs-ro',
  role: 'device',
  classic: true,
  schema: NEEDS_PATH,
  read: (_, { text }) => ({ path: text }),
  locate: (_, { path }) => atFile(path),
  measure: measureByFileName,
  writableForm: plainFile.type,
};
