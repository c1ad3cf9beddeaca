import { leadingInteger } from '../../text/numbers.js';
import type { DerivedKind } from '../kind.js';
import { targetOf } from '../members.js';
import { TEXT } from '../schema-parts.js';

/** Passes a reading or a value on only when it is more than `size` from the last that it passed on. */
export const deadband: DerivedKind<{ size: number }> = {
  type: 'deadband',
  role: 'derived',
  classic: true,
  writable: true,
  keepsUnit: true,
  followsAtOnce: true,
  schema: { required: ['@resource', '@size'], properties: { '@resource': TEXT, '@size': TEXT } },
  looseIntegers: ['size'],
  read: ({ integer }, element) => ({ members: targetOf(element), settings: { size: integer('size') ?? 0 } }),
  describe: ({ size }, [target], reading) => `${target}, without changes of ${reading(size)} or less`,
  derive(state, { size }) {
    const { value, reach } = state.members[0]!;
    if (Number.isNaN(value)) return NaN;
    if (!(Math.abs(value - state.carried) <= size)) state.carried = value;
    // It moves only in jumps, at its own steps.
    state.speed = 0;
    state.reach = reach > 0 ? reach + Math.abs(value - state.carried) : 0;
    return state.carried;
  },
  longestStep: ({ members, carried }, { size }) => members[0]!.timeToMove(size - Math.abs(members[0]!.value - carried)),
  writeFilter({ size }) {
    let lastPassed = NaN;
    return (value) => {
      const number = leadingInteger(value);
      if (Math.abs(number - lastPassed) <= size) return false;
      lastPassed = number;
      return true;
    };
  },
  hasHysteresis: ({ size }) => size > 0,
  slack: ({ size }) => Math.max(0, size),
};
