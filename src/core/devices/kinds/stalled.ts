import type { StallKind } from '../kind.js';
import { TEXT } from '../schema-parts.js';

/** Reads 1 while a fan stands though it is driven, and otherwise 0. */
export const stalled: StallKind = {
  type: 'stalled',
  role: 'stall',
  schema: { required: ['@resource'], properties: { '@resource': TEXT } },
  read: ({ text }) => ({ fanName: text('resource') ?? '' }),
};
