import { childrenNamed } from '../../text/xml.js';
import type { ActionKind } from '../kind.js';
import { onlyChildren, PERIOD } from '../schema-parts.js';

const DEFAULT_TIME_LIMIT = 10;

/** A program of the user's, which gets the value in its environment. */
export const exec: ActionKind<{ words: string[]; timeLimit: number }> = {
  type: 'exec',
  role: 'action',
  runsUsersProgram: true,
  schema: { required: ['arg'], ...onlyChildren('arg', 'arg', { '@timeout': PERIOD }) },
  read: ({ seconds }, element) => ({
    words: childrenNamed(element, 'arg').map(({ text }) => text),
    timeLimit: seconds('timeout') ?? DEFAULT_TIME_LIMIT,
  }),
  command: (settings, value) => ({ ...settings, environment: { THERMANAGER_VALUE: value } }),
};
