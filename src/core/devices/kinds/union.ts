import type { DerivedKind } from '../kind.js';
import { membersOf } from '../members.js';
import { onlyChildren } from '../schema-parts.js';

/** Reads as the highest of its members, and writes to all of them. */
export const union: DerivedKind<undefined> = {
  type: 'union',
  role: 'derived',
  classic: true,
  writable: true,
  keepsUnit: true,
  followsAtOnce: true,
  isGroup: true,
  schema: onlyChildren('resource', 'member'),
  read: (_, element) => ({ members: membersOf(element), settings: undefined }),
  derive({ members }) {
    let highest = NaN;
    for (let index = 0; index < members.length; index++) {
      const { value } = members[index]!;
      if (value > highest || Number.isNaN(highest)) highest = value;
    }
    return highest;
  },
};
