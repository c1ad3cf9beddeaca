import { describeCondition } from '../config/conditions.js';
import { tellsOnlyOfStalls, watchersOf, writtenResources } from '../config/resources.js';
import { withCommas } from '../config/size-limits.js';
import type { Config } from '../config/types.js';
import { UserError } from '../base/errors.js';
import { expandedSizeOf, isReadable, rangeOf } from '../lint/analysis/graph.js';
import { sourceOf } from '../lint/sweep/subjects.js';
import { sweepOf } from '../lint/sweep/sweep.js';
import type { SensorSweep, Subject } from '../lint/sweep/types.js';
import { shapesOf } from './curves.js';
import { lossesOf } from './loss.js';
import { groupsOf, outputStoriesOf } from './outputs.js';
import { haltsOf, outputNamesOf, rangesOf, withPinned } from './ranges.js';
import { type Namer, namerOf } from './names.js';
import type { Explanation, SensorStory } from './types.js';
import { describeVoters } from './voters.js';
import { describeSource, shownUnitOf } from './words.js';

/** An explanation has every output at every edge of every voter, so it grows much faster than its config. */
const MOST = { parts: 25_000, watchers: 256, conditions: 32, outputs: 512 };

/** What a config does, from the sweep that `validate` judges it by. The config must be one that loads. */
export function explain(config: Config): Explanation {
  refuseIfHuge(config);
  const { sensors, skipped } = sweepOf(config);
  const regulating = new Set(
    sensors.flatMap(({ rising, falling }) => [...rising, ...falling]).flatMap((stretch) => stretch.regulating),
  );
  const bounds = [0, Number.MAX_SAFE_INTEGER].map((level) => {
    const pinned = regulating.size > 0 ? sweepOf(withPinned(config, regulating, level)).sensors : [];
    return new Map(pinned.map((sweep) => [keyOf(sweep), sweep]));
  });
  const nameOf = namerOf(groupsOf(config));
  const watched = [...new Set(watchersOf(config).map(({ sensor }) => sensor))];
  return {
    file: config.source.file,
    sensors: sensors.map((sweep) =>
      storyOf(
        config,
        sweep,
        bounds.map((bound) => bound.get(keyOf(sweep)) ?? sweep),
        nameOf,
      ),
    ),
    unreadable: watched.filter((sensor) => !isReadable(config, sensor) || !hasRange(config, sensor)),
    skipped,
    outputs: outputStoriesOf(config),
    groups: groupsOf(config),
  };
}

function refuseIfHuge(config: Config): void {
  const conditions = new Set(watchersOf(config).flatMap(({ when }) => describeCondition(when) ?? []));
  const sizes: [what: string, count: number, most: number][] = [
    ['parts, once it is written out', expandedSizeOf(config).size, MOST.parts],
    ['configurations and governors', watchersOf(config).length, MOST.watchers],
    ['conditions', conditions.size, MOST.conditions],
    ['outputs', writtenResources(config).length, MOST.outputs],
  ];
  for (const [what, count, most] of sizes) {
    if (count <= most) continue;
    const message = `${config.source.file} has ${withCommas(count)} ${what}, and explain takes ${withCommas(most)} at most.`;
    throw new UserError(message, { hint: '"thermanager validate" and "thermanager simulate" still take it.' });
  }
}

function hasRange(config: Config, sensor: string): boolean {
  const { min, max } = rangeOf(config, sourceOf(config, sensor));
  return min <= max;
}

function keyOf({ sensor, holding }: Subject): string {
  return JSON.stringify([sensor, holding]);
}

function storyOf(config: Config, sweep: SensorSweep, bounds: SensorSweep[], nameOf: Namer): SensorStory {
  const { sensor, watchers, holding, notHolding } = sweep;
  const outputs = outputNamesOf(config, watchers);
  // A resource that is known to have one value needs no word on the others.
  const failing = notHolding.filter(({ resource }) => !holding.some((other) => other.resource === resource));
  return {
    sensor,
    unit: shownUnitOf(config, sensor) ?? null,
    source: describeSource(config, sensor),
    notes: describeVoters(config, sweep, nameOf),
    conditions: [
      ...holding.map((condition) => ({ ...condition, holds: true })),
      ...failing.map((condition) => ({ ...condition, holds: false })),
    ],
    rising: rangesOf(
      config,
      outputs,
      [sweep, ...bounds].map(({ rising }) => rising),
    ),
    falling: rangesOf(
      config,
      outputs,
      [sweep, ...bounds].map(({ falling }) => falling.toReversed()),
    ).reverse(),
    halts: haltsOf(config, sweep),
    curves: watchers.flatMap((watcher) =>
      watcher.type === 'curve' && sourceOf(config, watcher.sensor) === sensor ? shapesOf(config, watcher) : [],
    ),
    onLoss: tellsOnlyOfStalls(config, sensor) ? [] : lossesOf(config, sweep),
  };
}
