import { hasCome } from '../../moments.js';
import { attributesOf } from '../../text/attributes.js';
import type { DerivedKind, MemberState } from '../kind.js';
import { membersOf } from '../members.js';
import { onlyChildren } from '../schema-parts.js';

/** In seconds. */
const OPTIONAL_MEMBER_GRACE = 10;

interface Settings {
  /** The members that are optional in this union only. */
  optional: string[];
}

/** When the last good reading of a member that fails stops counting. NaN while it works. */
function dropsOutAt({ resource, optional, failingSince }: MemberState, settings: Settings): number {
  if (Number.isNaN(failingSince)) return NaN;
  return failingSince + (optional || settings.optional.includes(resource.name) ? OPTIONAL_MEMBER_GRACE : Infinity);
}

/** Reads as the highest of its members, and writes to all. A member that fails may be the hot one, so it still counts. */
export const union: DerivedKind<Settings> = {
  type: 'union',
  role: 'derived',
  classic: true,
  writable: true,
  keepsUnit: true,
  followsAtOnce: true,
  isGroup: true,
  schema: onlyChildren('resource', 'member'),
  read(_, element) {
    const members = membersOf(element);
    const optional = members.filter((member) => attributesOf(member.element).flag('optional')).map(({ name }) => name);
    return { members, settings: { optional } };
  },
  derive({ members }, settings, t) {
    let highest = -Infinity;
    let anyWorks = false;
    for (let index = 0; index < members.length; index++) {
      const member = members[index]!;
      anyWorks ||= !Number.isNaN(member.value);
      if (member.lastGood > highest && !hasCome(dropsOutAt(member, settings), t)) highest = member.lastGood;
    }
    return anyWorks ? highest : NaN;
  },
  deadline({ members }, settings, t) {
    let earliest = Infinity;
    for (let index = 0; index < members.length; index++) {
      const time = dropsOutAt(members[index]!, settings);
      if (time < earliest && !hasCome(time, t)) earliest = time;
    }
    return earliest;
  },
};
