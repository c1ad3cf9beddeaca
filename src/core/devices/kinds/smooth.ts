import type { DerivedKind } from '../kind.js';
import { targetOf } from '../members.js';
import { PERIOD, TEXT } from '../schema-parts.js';

const NEAR_ENOUGH = 1e-3;
const SHARE_A_STEP = 0.05;
const SETTLING_TIME_CONSTANTS = 3;

/** An exponential average, with a time constant in seconds. */
export const smooth: DerivedKind<{ time: number }> = {
  type: 'smooth',
  role: 'derived',
  writable: false,
  keepsUnit: true,
  followsAtOnce: false,
  schema: { required: ['@resource', '@time'], properties: { '@resource': TEXT, '@time': PERIOD } },
  read: ({ seconds }, element) => ({ members: targetOf(element), settings: { time: seconds('time') ?? 0 } }),
  describe: ({ time }, [target]) => `the average of ${target} over about ${time} s`,
  derive(state, { time }, t) {
    const { value, reach } = state.members[0]!;
    // A reading holds until the next, so the result does not depend on how often it is asked for.
    // Of a time without readings, only the reading that ends it says anything.
    const held = Number.isNaN(state.heldInput) ? value : state.heldInput;
    if (Number.isNaN(held)) return NaN;
    const gap = (state.carried - held) * Math.exp((state.carriedAt - t) / time);
    // An average only ever approaches its input, so it would never reach a threshold that the input sits on.
    state.carried = Math.abs(gap) > NEAR_ENOUGH ? held + gap : held;
    state.carriedAt = t;
    state.heldInput = value;
    if (Number.isNaN(value)) return NaN;
    state.reach = Math.abs(value - state.carried) + reach;
    state.speed = state.reach / time;
    return state.carried;
  },
  lag: ({ time }) => time,
  settlingTime: ({ time }) => SETTLING_TIME_CONSTANTS * time,
  // A member that moves by itself does not hold still between steps, so they have to be short.
  longestStep: ({ members }) => members[0]!.timeToMove(members[0]!.reach * SHARE_A_STEP),
};
