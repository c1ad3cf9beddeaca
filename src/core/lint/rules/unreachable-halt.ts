import type { Config, Threshold } from '../../config/types.js';
import { isHalting, valuesOf } from '../analysis/controls.js';
import { haltsBehind, isReadable, rangeOf } from '../analysis/graph.js';
import { celsius, describeReading, HOTTEST_PLAUSIBLE, unitOf } from '../analysis/scale.js';
import { turnsOf, votingThresholds } from '../analysis/sweep.js';
import type { Problem, Rule } from '../rule.js';

export const unreachableHalt: Rule = {
  code: 'unreachable-halt',
  severity: 'warning',
  summary: 'No reading ever leads to a halt that the config defines.',
  followsFrom: ['mixed-units', 'invalid-number', 'octal-number'],
  *check(config) {
    const halting = new Set(turnsOf(config).flatMap(({ to, haltDelay }) => (haltDelay === undefined ? [] : [to])));
    let anyVoted = false;
    for (const { sensor, thresholds } of config.configurations) {
      for (const threshold of thresholds.filter((each) => votesHalt(config, each))) {
        anyVoted = true;
        const cause =
          outOfReach(config, sensor, threshold) ?? (halting.has(threshold) ? undefined : overruled(config, threshold));
        if (cause === undefined) continue;
        yield {
          at: threshold.element,
          message: `This halt never happens, however hot it gets: ${cause}.`,
          hint: 'Give the halt a control and a configuration of its own, with a trigger that its sensor can reach.',
        };
      }
    }
    // A spare halting level beside one that works is only an unused level.
    if (!anyVoted) yield* unvoted(config);
  },
};

function votesHalt(config: Config, { votes }: Threshold): boolean {
  return votes.some(({ control, level }) => isHalting(config, control, level));
}

function outOfReach(config: Config, sensor: string, { trigger, isDefault }: Threshold): string | undefined {
  if (isDefault || !config.resourceByName.has(sensor)) return undefined;
  if (!isReadable(config, sensor)) return `"${sensor}" cannot be read`;
  const { min, max } = rangeOf(config, sensor);
  if (trigger > max && min <= max)
    return `"${sensor}" counts as failed above its max of ${max}, and a lost sensor never halts`;
  const unit = unitOf(config, sensor);
  if (!unit || celsius(trigger, unit) <= HOTTEST_PLAUSIBLE) return undefined;
  return `"${sensor}" would have to reach ${describeReading(config, sensor, trigger)}${unit === 'C' ? ' °C' : ''}`;
}

function overruled(config: Config, threshold: Threshold): string {
  return votingThresholds(config).has(threshold)
    ? `at ${threshold.trigger} its control is voted a higher level, which does not halt`
    : 'another threshold always votes in its place';
}

function unvoted(config: Config): Problem[] {
  const values = [...config.controlByName.values()].flatMap(valuesOf);
  const first = values.find(({ resource }) => haltsBehind(config, resource).length > 0);
  if (!first) return [];
  const governors = config.governors.length > 0 ? ', and a governor never does' : '';
  return [
    {
      at: first.element,
      message: `No threshold votes a level that halts${governors}, so the machine is never powered off, however hot it gets.`,
      hint: 'Add a threshold that votes this level, or remove the halt.',
    },
  ];
}
