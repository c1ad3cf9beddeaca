import type { DerivedKind } from '../kind.js';
import { targetOf } from '../members.js';
import { PERIOD, TEXT } from '../schema-parts.js';

/** An exponential average, with a time constant in seconds. */
export const smooth: DerivedKind<{ time: number }> = {
  type: 'smooth',
  role: 'derived',
  writable: false,
  keepsUnit: true,
  followsAtOnce: false,
  schema: { required: ['@resource', '@time'], properties: { '@resource': TEXT, '@time': PERIOD } },
  read: ({ seconds }, element) => ({ members: targetOf(element), settings: { time: seconds('time') ?? 0 } }),
  derive(state, { time }, t) {
    const { value } = state.members[0]!;
    if (Number.isNaN(value)) return NaN;
    const gap = (state.memory - value) * Math.exp((state.memoryTime - t) / time);
    // An average only ever approaches its input, so it would never reach a threshold that the input sits on.
    state.memory = Math.abs(gap) > 1e-3 ? value + gap : value;
    state.memoryTime = t;
    return state.memory;
  },
};
