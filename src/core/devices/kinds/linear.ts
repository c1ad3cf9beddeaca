import type { DerivedKind } from '../kind.js';
import { membersOf } from '../members.js';
import { DECIMAL, onlyChildren } from '../schema-parts.js';

/** An offset plus the weighted sum of its members. */
export const linear: DerivedKind<{ offset: number; weights: number[] }> = {
  type: 'linear',
  role: 'derived',
  writable: false,
  keepsUnit: false,
  followsAtOnce: false,
  // A sum with a term missing would be a wrong temperature.
  needsEveryMember: true,
  schema: { required: ['resource'], ...onlyChildren('resource', 'term', { '@offset': DECIMAL }) },
  read({ decimal }, element) {
    const members = membersOf(element);
    return { members, settings: { offset: decimal('offset') ?? 0, weights: members.map(({ weight }) => weight) } };
  },
  describe: ({ offset, weights }, terms, reading) =>
    [...terms.map((term, index) => `${weights[index]} × ${term}`), ...(offset === 0 ? [] : [reading(offset)])]
      .join(' + ')
      .replaceAll(' + -', ' - '),
  derive(state, { offset, weights }) {
    let sum = offset;
    state.reach = state.speed = 0;
    for (let index = 0; index < weights.length; index++) {
      const member = state.members[index]!;
      const weight = weights[index]!;
      sum += weight * member.value;
      state.reach += Math.abs(weight) * member.reach;
      state.speed += Math.abs(weight) * member.speed;
    }
    // Without this, 0.1 * 3 would miss a clear of 0.3.
    return Math.round(sum * 1e6) / 1e6;
  },
  borneOut: ({ members }, { offset, weights }) =>
    members.reduce((sum, { borneOut }, index) => sum + weights[index]! * borneOut, offset),
};
