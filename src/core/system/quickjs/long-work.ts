import type { BesideLoop } from '../runtime.js';
import { turnIfReady } from './event-loop.js';
import { native } from './native.js';

/** The work gets at least this long between breaks, however busy the loop is. */
const STRETCH_MS = 5;
/** About a second on a desktop core. It is a count, so that a busy machine gives the same answer. */
const BREAKS_OF_BRIEF_WORK = 1500;

export const besideLoop: BesideLoop | undefined = {
  run: async (work) => (await withBreaks(work, Infinity))!,
  async isBrief(work) {
    const toTheEnd = () => {
      work();
      return true;
    };
    return (await withBreaks(toTheEnd, BREAKS_OF_BRIEF_WORK)) ?? false;
  },
};

function withBreaks<Result>(work: () => Result, mostBreaks: number): Promise<Result | undefined> {
  let breakAt = 0;
  let mayLook = true;
  const onBreak = () => {
    if (performance.now() < breakAt) return false;
    const hasTurned = turnIfReady(mayLook);
    mayLook = !hasTurned;
    if (!hasTurned) breakAt = performance.now() + STRETCH_MS;
    return hasTurned;
  };
  // The caller has to return first, since the loop that it belongs to is to go on.
  return Promise.resolve().then(() => native.withBreaks(work, onBreak, mostBreaks));
}
