import { watchersOf } from '../../config/resources.js';
import type { Config, Watcher } from '../../config/types.js';
import { PER_DEGREE } from '../../config/units.js';
import { NO_VOTE } from '../../engine/ballot.js';
import { groupBy } from '../../base/group-by.js';
import { drivenControls, isHalting } from '../analysis/controls.js';
import { isReadable } from '../analysis/graph.js';
import { perConfig } from '../analysis/memo.js';
import { fileKey } from '../analysis/outputs.js';
import { unitOf } from '../analysis/scale.js';
import { benchFor, resourcesOfControl, sensorOfProbe } from './bench.js';
import { controlsNamedBy } from './subjects.js';

/** In °C. */
export const ROOM_TEMPERATURE = 25;

/** What a sensor reads in a cool room. Nothing unless it is a temperature. */
export function roomReadingOf(config: Config, sensor: string): number | undefined {
  const unit = isReadable(config, sensor) ? unitOf(config, sensor) : undefined;
  return unit && ROOM_TEMPERATURE * PER_DEGREE[unit];
}

interface RestingVote {
  watcher: Watcher;
  control: string;
  level: number;
}

/** By control, highest first: what the voters without a `when` ask for in a cool room, halts aside. */
const restingVotes = perConfig((config): ReadonlyMap<string, RestingVote[]> => {
  const watchers = watchersOf(config).filter(({ when }) => !when);
  const engine = benchFor(config, watchers);
  // Of a speed or a charge no usual reading is known, so only a default threshold counts.
  const readings = engine.inputs.map((probe) => roomReadingOf(config, sensorOfProbe(probe)) ?? -Number.MAX_VALUE);
  engine.step(0, readings);
  const votes = engine.voters.flatMap(({ policy, votes: levels }, index) =>
    policy.controls.map(({ name }, slot) => ({ watcher: watchers[index]!, control: name, level: levels[slot]! })),
  );
  const cast = votes.filter(({ control, level }) => level !== NO_VOTE && !isHalting(config, control, level));
  return groupBy(
    cast.sort((a, b) => b.level - a.level),
    ({ control }) => control,
  );
});

function filesOfControl(config: Config, control: string): string[] {
  return resourcesOfControl(config, control).flatMap((resource) => fileKey(resource) ?? []);
}

const writersByFile = perConfig((config) =>
  groupBy(
    drivenControls(config).flatMap(({ name }) => filesOfControl(config, name).map((file) => ({ file, name }))),
    ({ file }) => file,
  ),
);

/** The controls that these voters name, and those that write a file with them. */
export function controlsInvolved(config: Config, watchers: Watcher[]): Set<string> {
  const named = [...new Set(watchers.flatMap(controlsNamedBy))];
  const files = new Set(named.flatMap((control) => filesOfControl(config, control)));
  const sharing = [...files].flatMap((file) => writersByFile(config).get(file) ?? []);
  return new Set([...named, ...sharing.map(({ name }) => name)]);
}

/** The levels that all other voters keep those controls at. */
export function floorsBeside(config: Config, watchers: Watcher[]): Map<string, number> {
  const own = new Set(watchers);
  const floors = new Map<string, number>();
  for (const control of controlsInvolved(config, watchers)) {
    const highest = restingVotes(config)
      .get(control)
      ?.find(({ watcher }) => !own.has(watcher));
    if (highest) floors.set(control, highest.level);
  }
  return floors;
}
