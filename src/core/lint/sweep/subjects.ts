import { describeCondition } from '../../config/conditions.js';
import { isDerived, watchersOf } from '../../config/resources.js';
import type { Condition, Config, Watcher } from '../../config/types.js';
import { firstOfEach } from '../../base/group-by.js';
import { faultsOf, isReadable } from '../analysis/graph.js';
import { perConfig, perName } from '../analysis/memo.js';
import { sameScaleAs } from '../analysis/scale.js';
import { situationsOf } from '../analysis/situations.js';
import type { Subject } from './types.js';

/** The sensor that a name stands for, through whatever only passes one reading on. */
export const sourceOf: (config: Config, name: string) => string = perName((config, name) => {
  const resource = config.resourceByName.get(name);
  const passesOn = resource && isDerived(resource) && resource.kind.keepsUnit && resource.members.length === 1;
  return passesOn ? sourceOf(config, resource.members[0]!.name) : name;
});

/** The voters that follow each watched sensor. The engine cannot be built on circular or oversized references. */
export const followersBySensor = perConfig((config): ReadonlyMap<string, Watcher[]> => {
  if (faultsOf(config).length > 0) return new Map();
  const watchers = watchersOf(config)
    .filter(({ sensor }) => isReadable(config, sensor))
    .sort((a, b) => a.element.start - b.element.start);
  const followers = new Map(watchers.map(({ sensor }) => [sourceOf(config, sensor), [] as Watcher[]]));
  for (const watcher of watchers) {
    for (const { name } of sameScaleAs(config, watcher.sensor)) followers.get(name)?.push(watcher);
  }
  return followers;
});

/** One for each set of the sensor's voters that can be on together. */
export function* subjectsOf(sensor: string, followers: Watcher[]): Iterable<Subject> {
  for (const situation of situationsOf(followers)) {
    const chosen = new Set(situation);
    const isOn = (watcher: Watcher) => !watcher.when || chosen.has(watcher);
    const watchers = followers.filter(isOn);
    const notHolding = conditionsOf(followers.filter((watcher) => !isOn(watcher)));
    yield { sensor, holding: conditionsOf(watchers), notHolding, watchers };
  }
}

function conditionsOf(watchers: Watcher[]): Condition[] {
  return firstOfEach(
    watchers.flatMap(({ when }) => when ?? []),
    describeCondition,
  );
}

/** The names of the controls that a voter can vote for. */
export function controlsNamedBy(watcher: Watcher): string[] {
  const parts = watcher.type === 'thresholds' ? watcher.thresholds.flatMap(({ votes }) => votes) : watcher.actors;
  return [...new Set(parts.map(({ control }) => control))];
}
