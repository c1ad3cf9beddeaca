import { readPlainFanSettings, START_SCHEMA } from '../fan-settings.js';
import { measureByFileName } from '../file-names.js';
import type { DeviceKind } from '../kind.js';
import { atFile, type PathSelector } from '../location.js';
import { joinPath } from '../output-rules.js';
import { NEEDS_PATH } from '../schema-parts.js';

/** Any file that takes a value. */
export const plainFile: DeviceKind<PathSelector> = {
  type: 'sysfs',
  role: 'device',
  classic: true,
  schema: { ...NEEDS_PATH, properties: START_SCHEMA },
  read: (_, { text }) => ({ path: text }),
  readFan: readPlainFanSettings,
  locate: (_, { path }) => ({ ...atFile(path), writePath: path }),
  measure: measureByFileName,
  output: { fileKey: ({ path }) => joinPath(path) },
};
