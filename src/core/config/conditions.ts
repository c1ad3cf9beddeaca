import type { Condition } from './types.js';

/** Equal for equal conditions, and fit to show: `ac is 0`. */
export function describeCondition(when: Condition | undefined): string | undefined {
  return when && `${when.resource} is ${when.is}`;
}

/** No good reading lets both hold. */
export function excludeEachOther(a: Condition | undefined, b: Condition | undefined): boolean {
  return a !== undefined && a.resource === b?.resource && a.is !== b.is;
}
