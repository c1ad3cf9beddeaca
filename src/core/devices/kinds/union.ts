import { hasCome } from '../../base/time.js';
import type { DerivedKind, DerivedState } from '../kind.js';
import { membersOf } from '../members.js';
import { onlyChildren } from '../schema-parts.js';

/** In seconds. */
const OPTIONAL_MEMBER_GRACE = 10;

/** When the last good reading of a member that fails stops counting. NaN while it works. */
function dropsOutAt({ members, isOptional }: DerivedState, index: number): number {
  return members[index]!.failingSince + (isOptional[index] ? OPTIONAL_MEMBER_GRACE : Infinity);
}

/** Reads as the highest of its members, and writes to all. A member that fails may be the hot one, so it still counts. */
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
  describe: (_, members) =>
    `the highest of ${members.join(', ')}. A member that fails keeps its last reading there, and the union is lost only when all are`,
  derive(state, _, t) {
    const { members } = state;
    let highest = -Infinity;
    let anyWorks = false;
    for (let index = 0; index < members.length; index++) {
      const member = members[index]!;
      anyWorks ||= !Number.isNaN(member.value);
      if (member.lastGood > highest && !hasCome(dropsOutAt(state, index), t)) highest = member.lastGood;
    }
    return anyWorks ? highest : NaN;
  },
  deadline(state, _, t) {
    const { members } = state;
    let earliest = Infinity;
    for (let index = 0; index < members.length; index++) {
      const time = dropsOutAt(state, index);
      if (time < earliest && !hasCome(time, t)) earliest = time;
    }
    return earliest;
  },
};
