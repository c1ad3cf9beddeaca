import type { ActionKind } from '../kind.js';

const TIME_LIMIT = 30;

/** An Android broadcast. */
export const intent: ActionKind<{ action: string }> = {
  type: 'intent',
  role: 'action',
  classic: true,
  schema: { description: 'an action name between its tags', required: ['#text'] },
  read: (_, { text }) => ({ action: text }),
  command: ({ action }, value) => ({
    words: ['am', 'broadcast', '-a', action, ...(value === '' ? [] : ['-e', 'notice', value])],
    timeLimit: TIME_LIMIT,
  }),
};
