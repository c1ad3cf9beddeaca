import { childrenNamed } from '../../text/xml.js';
import type { ProgramKind } from '../kind.js';
import { DECIMAL, onlyChildren, PERIOD } from '../schema-parts.js';

const DEFAULT_INTERVAL = 2;
const DEFAULT_TIME_LIMIT = 5;

/** A sensor that reads what a program of the user's prints. */
export const command: ProgramKind = {
  type: 'command',
  role: 'program',
  schema: { required: ['arg'], ...onlyChildren('arg', 'arg', { '@timeout': PERIOD, '@scale': DECIMAL }) },
  read: ({ seconds, decimal }, element) => ({
    words: childrenNamed(element, 'arg').map(({ text }) => text),
    scale: decimal('scale') ?? 1,
    timeLimit: seconds('timeout') ?? DEFAULT_TIME_LIMIT,
    interval: seconds('interval') ?? DEFAULT_INTERVAL,
  }),
};
