import type { DerivedKind } from '../kind.js';
import { targetOf } from '../members.js';
import { TEXT } from '../schema-parts.js';

/** Another name for a resource. */
export const alias: DerivedKind<undefined> = {
  type: 'alias',
  role: 'derived',
  classic: true,
  writable: true,
  keepsUnit: true,
  followsAtOnce: true,
  schema: { required: ['@resource'], properties: { '@resource': TEXT } },
  read: (_, element) => ({ members: targetOf(element), settings: undefined }),
  describe: (_, [target]) => `another name for ${target}`,
  derive: ({ members }) => members[0]!.value,
};
