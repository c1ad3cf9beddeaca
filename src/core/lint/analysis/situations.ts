import type { Watcher } from '../../config/types.js';
import { groupBy } from '../../base/group-by.js';

/** Beyond this, the conditions are taken one at a time, to keep the time linear. */
const MAX_SITUATIONS = 32;

/**
 * The sets of voters that can be on together while their `when` resources work. A resource that is compared with two
 * values or more is taken to have no others, like a lid or the mains.
 */
export function situationsOf<Voter extends Watcher>(voters: Voter[]): Voter[][] {
  const always = voters.filter(({ when }) => !when);
  const conditional = voters.filter(({ when }) => when);
  const choices = [...groupBy(conditional, ({ when }) => when!.resource).values()].map((onOneResource) => {
    const byValue = [...groupBy(onOneResource, ({ when }) => when!.is).values()];
    return byValue.length > 1 ? byValue : [...byValue, []];
  });
  if (choices.reduce((count, { length }) => count * length, 1) > MAX_SITUATIONS) return [always, ...choices.flat()];
  return choices.reduce(
    (situations, choice) => situations.flatMap((chosen) => choice.map((more) => [...chosen, ...more])),
    [always],
  );
}
