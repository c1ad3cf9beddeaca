import { describeCondition } from '../../config/conditions.js';
import { inputsBehind, watchersOf } from '../../config/resources.js';
import type { Watcher } from '../../config/types.js';
import { groupBy } from '../../base/group-by.js';
import { isTemperature, watchersBySensor } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const sometimesUnwatched: Rule = {
  code: 'sometimes-unwatched',
  severity: 'note',
  summary: 'Everything that watches a temperature can be switched off at once.',
  *check(config) {
    if (!watchersOf(config).some(({ when }) => when)) return;
    const byDevice = groupBy(
      watchersOf(config).flatMap((watcher) =>
        inputsBehind(config, watcher.sensor).map((device) => ({ device, watcher })),
      ),
      ({ device }) => device,
    );
    const unwatched = new Set(
      [...byDevice].filter(([, uses]) => canAllBeOff(uses.map(({ watcher }) => watcher))).map(([device]) => device),
    );
    for (const [sensor, watchers] of watchersBySensor(config)) {
      if (!isTemperature(config, sensor) || !inputsBehind(config, sensor).every((each) => unwatched.has(each)))
        continue;
      const conditions = [...new Set(watchers.map(({ when }) => describeCondition(when)!))];
      yield {
        at: watchers[0]!.element,
        message: `"${sensor}" is watched only while ${conditions.join(' or ')}. At other times nothing reacts to it, however hot it gets.`,
        hint: 'If it can overheat then too, add a configuration or a governor without "when".',
      };
    }
  },
};

/** A resource that is compared with just 0 and 1 is a switch, like a lid or the mains. Any other may read a number more. */
function canAllBeOff(watchers: Watcher[]): boolean {
  if (!watchers.every(({ when }) => when)) return false;
  const byResource = groupBy(watchers, ({ when }) => when!.resource);
  return ![...byResource.values()].some((alike) => {
    const values = new Set(alike.map(({ when }) => when!.is));
    return values.size === 2 && values.has(0) && values.has(1);
  });
}
