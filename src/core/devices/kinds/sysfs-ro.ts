import { leadingInteger } from '../../text/numbers.js';
import { measureByFileName } from '../file-names.js';
import type { DeviceKind } from '../kind.js';
import { atFile, type PathSelector } from '../location.js';
import { NEEDS_PATH, PERIOD } from '../schema-parts.js';
import { plainFile } from './sysfs.js';

/** Digits in a word such as `temp1` are no number, and a fraction or an exponent belongs to the integer before it. */
const NUMBERS = /(?<!\w)[-−]?\d+(?:\.\d+)?(?:e[-+]\d+)?/gi;
const FIELD = { description: 'a whole number from 0', type: 'string', pattern: '^\\s*\\d+\\s*$' };

/** Any file that holds a number. */
export const readOnlyFile: DeviceKind<PathSelector> = {
  type: 'sysfs-ro',
  role: 'device',
  classic: true,
  schema: { ...NEEDS_PATH, properties: { '@field': FIELD, '@max-age': PERIOD } },
  read: ({ word }, { text }) => ({ path: text, field: word('field') }),
  readMaxAge: ({ seconds }) => seconds('max-age'),
  parseReading: (text, { field }) =>
    field === undefined
      ? leadingInteger(text)
      : Math.trunc(Number(text.match(NUMBERS)?.[Number(field)]?.replace('−', '-'))),
  // A column that is named after the whole file does not say which field it holds.
  namesInLogs: ({ field }) => (field === undefined ? undefined : []),
  addedAttribute: ({ field }) => field && `field="${field}"`,
  locate: (_, { path }) => atFile(path),
  measure: measureByFileName,
  writableForm: plainFile.type,
};
