import type { ActionKind } from '../kind.js';

/** Only logs what is written to it. */
export const echo: ActionKind<undefined> = { type: 'echo', role: 'action', classic: true, read: () => undefined };
