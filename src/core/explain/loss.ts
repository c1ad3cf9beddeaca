import { inputsBehind, isDerived, watchersOf } from '../config/resources.js';
import type { Config, Watcher } from '../config/types.js';
import { groupBy } from '../base/group-by.js';
import { levelsOf } from '../lint/analysis/controls.js';
import { haltsBehind, isReadable } from '../lint/analysis/graph.js';
import { perConfig, perName } from '../lint/analysis/memo.js';
import { benchFor, sensorOfProbe } from '../lint/sweep/bench.js';
import { floorsBeside, roomReadingOf } from '../lint/sweep/room.js';
import type { Subject } from '../lint/sweep/types.js';
import { Written } from '../lint/sweep/written.js';
import { outputNamesOf } from './ranges.js';
import { settingsOf } from './settings.js';
import type { Loss } from './types.js';

const watchersByInput = perConfig((config) =>
  groupBy(
    watchersOf(config).flatMap((watcher) => inputsBehind(config, watcher.sensor).map((input) => ({ input, watcher }))),
    ({ input }) => input,
  ),
);

/** The voters that are left without a reading when all that is behind a sensor fails. */
const watchersLostWith = perName((config, sensor): Watcher[] => {
  const inputs = inputsBehind(config, sensor);
  const isLostByName = new Map(inputs.map(({ name }) => [name, true]));
  const isLost = (name: string): boolean => {
    const resource = config.resourceByName.get(name)!;
    if (!isLostByName.has(name) && isDerived(resource)) {
      const members = resource.members.map((member) => member.name).filter((member) => isReadable(config, member));
      isLostByName.set(name, resource.kind.isGroup ? members.every(isLost) : members.some(isLost));
    }
    return isLostByName.get(name) ?? false;
  };
  const concerned = inputs.flatMap((input) => watchersByInput(config).get(input) ?? []).map(({ watcher }) => watcher);
  return [...new Set(concerned)].filter((watcher) => isReadable(config, watcher.sensor) && isLost(watcher.sensor));
});

/** Lets the engine lose the sensor in a cool room, and waits out each grace. */
export function lossesOf(config: Config, { sensor, holding }: Subject): Loss[] {
  const isOn = ({ when }: Watcher) =>
    !when || holding.some(({ resource, is }) => resource === when.resource && is === when.is);
  const lost = watchersLostWith(config, sensor)
    .filter(isOn)
    .sort((a, b) => a.element.start - b.element.start);
  const engine = benchFor(config, lost, { floors: floorsBeside(config, lost) });
  const written = new Written(engine.config);
  const inRoom = engine.inputs.map((probe) => roomReadingOf(config, sensorOfProbe(probe)) ?? 0);
  const failing = inRoom.map(() => NaN);
  written.note(engine.step(0, inRoom));
  written.note(engine.step(0, failing));

  const byGrace = lost.toSorted((a, b) => a.grace - b.grace);
  // A voter that holds does the same before and after its grace.
  const groups = groupBy(byGrace, ({ onLoss, grace }) => (onLoss === 'hold' ? onLoss : `${onLoss} ${grace}`));
  return [...groups.values()].map((watchers) => {
    const { onLoss: policy, grace } = watchers[0]!;
    const affects = outputNamesOf(config, watchers);
    written.note(engine.step(grace, failing));
    const outputs = settingsOf(config, written.values, policy === 'protect' ? affects : []);
    const cancelsHalt = policy !== 'hold' && watchers.some((watcher) => haltsAfter(config, watcher, grace));
    return { policy, grace, affects, outputs, cancelsHalt };
  });
}

function haltsAfter(config: Config, watcher: Watcher, seconds: number): boolean {
  const votes = watcher.type === 'thresholds' ? watcher.thresholds.flatMap((threshold) => threshold.votes) : [];
  return votes
    .flatMap(({ control, level }) => levelsOf(config, control).get(level)?.halts ?? [])
    .flatMap((name) => haltsBehind(config, name))
    .some(({ delay }) => delay > seconds);
}
