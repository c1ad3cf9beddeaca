import { excludeEachOther } from '../../config/conditions.js';
import { resourcesBehind } from '../../config/resources.js';
import type { Config, Threshold, Vote, Watcher } from '../../config/types.js';
import { firstOfEach, groupBy } from '../../base/group-by.js';
import { governableLevels, isHalting } from '../analysis/controls.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { faultsOf } from '../analysis/graph.js';
import { perConfig } from '../analysis/memo.js';
import { describeReading, type SetPoint, unitOf, watchersBySensor } from '../analysis/scale.js';
import { type Turn, turnsOf } from '../analysis/sweep.js';
import type { Rule } from '../rule.js';
import { sourceOf } from '../sweep/subjects.js';

export const haltComesFirst: Rule = {
  code: 'halt-comes-first',
  severity: 'warning',
  summary: 'The machine powers off at a reading above which the config still expects it to run.',
  *check(config) {
    if (faultsOf(config).length > 0) return;
    const halts = turnsOf(config)
      .filter(({ rising, to, haltDelay }) => rising && haltDelay !== undefined && to!.trigger > 0)
      .sort((a, b) => a.reading - b.reading);
    for (const turn of firstOfEach(halts, ({ sensor }) => sensor)) {
      const vote = turn.to!.votes.find(({ control, level }) => isHalting(config, control, level));
      const hotter = vote && (firstDemandAbove(config, turn) ?? repeatAbove(config, turn.to!, vote));
      if (!hotter) continue;
      const { sensor, reading } = turn;
      const problem = {
        message: `When "${sensor}" reaches ${describeReading(config, sensor, reading)}, level ${vote.level} of "${vote.control}" powers the machine off (line ${vote.element.line}). Yet line ${hotter.element.line} still expects it to run at ${describeReading(config, sensor, hotter.value)}.`,
        hint: 'If that vote is meant to throttle, give it a level that does not halt. Otherwise put the halt above all cooling.',
        mistake: sensor,
      };
      // Either of the two may be the one that is wrong.
      yield { at: vote.element, ...problem };
      yield { at: hotter.element, ...problem };
    }
  },
};

function firstDemandAbove(config: Config, turn: Turn): SetPoint | undefined {
  const unit = unitOf(config, turn.sensor);
  const demands = neverHotterThan(config, turn.sensor)
    .flatMap((sensor) => watchersBySensor(config).get(sensor) ?? [])
    .filter((watcher) => !excludeEachOther(watcher.when, turn.when) && !isReported(watcher, turn))
    .flatMap((watcher) => {
      const above = demandsOf(config, watcher).filter(({ value }) => value > turn.reading);
      const isSound = above.length > 0 && unitOf(config, watcher.sensor) === unit && !hasStrayNumber(config, watcher);
      return isSound ? above : [];
    });
  return demands.sort((a, b) => a.value - b.value)[0];
}

/** A hotter threshold with the very same votes adds nothing, unless the cooler one was meant for a level that throttles. */
function repeatAbove(
  config: Config,
  threshold: Threshold,
  { control }: Vote,
): Pick<SetPoint, 'element' | 'value'> | undefined {
  if (!governableLevels(config, control).some(({ level }) => level > 0)) return undefined;
  const keyOf = ({ votes }: Threshold) =>
    votes
      .map((vote) => `${vote.control} ${vote.level}`)
      .sort()
      .join();
  const { thresholds } = config.configurations.find((each) =>
    each.thresholds.some(({ element }) => element === threshold.element),
  )!;
  const repeat = thresholds.find((each) => each.trigger > threshold.trigger && keyOf(each) === keyOf(threshold));
  return repeat && { element: repeat.element, value: repeat.trigger };
}

/** The sensor, the members that it follows at once, and their averages. A halt on an average leaves room for peaks. */
function neverHotterThan(config: Config, sensor: string): string[] {
  const members = resourcesBehind(config, sensor, ({ kind }) => kind.keepsUnit && kind.followsAtOnce);
  const sources = members.filter(({ name }) => sourceOf(config, name) === name);
  return [...new Set([sensor, ...sources.flatMap(({ name }) => watchedBySource(config).get(name) ?? [])])];
}

const watchedBySource = perConfig((config) =>
  groupBy(watchersBySensor(config).keys(), (sensor) => sourceOf(config, sensor)),
);

/** By `target-above-halt`. */
function isReported(watcher: Watcher, { sensor }: Turn): boolean {
  return watcher.sensor === sensor && ('target' in watcher || 'trigger' in watcher);
}
