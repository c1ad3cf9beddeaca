import type { Config, Threshold } from '../../config/types.js';
import { rangeOf } from '../analysis/graph.js';
import { setPoints } from '../analysis/scale.js';
import { votingThresholds } from '../analysis/sweep.js';
import type { Problem, Rule } from '../rule.js';

export const neverVotes: Rule = {
  code: 'never-votes',
  severity: 'warning',
  summary: 'No reading makes a threshold the one that votes.',
  followsFrom: ['unreachable-halt'],
  *check(config) {
    for (const { sensor, thresholds } of config.configurations) {
      const lastWithTrigger = new Map(thresholds.map((threshold) => [threshold.trigger, threshold]));
      const fallback = thresholds.findLast(({ isDefault }) => isDefault);
      for (const threshold of thresholds) {
        if (votingThresholds(config).has(threshold) || threshold.votes.length === 0) continue;
        const problem =
          beyondRange(config, sensor, threshold.trigger) ??
          outranked(threshold, lastWithTrigger.get(threshold.trigger)!, fallback);
        if (problem) yield { at: threshold.element, ...problem };
      }
    }
    for (const governor of config.governors) {
      for (const { element, value } of setPoints(governor)) {
        const problem = beyondRange(config, governor.sensor, value);
        if (problem) yield { at: element, ...problem };
      }
    }
  },
};

type Reason = Omit<Problem, 'at'> | undefined;

function beyondRange(config: Config, sensor: string, value: number): Reason {
  const { min, max } = rangeOf(config, sensor);
  if (value <= max || min > max) return undefined;
  return {
    message: `"${sensor}" never reaches ${value}: a reading above its max of ${max} counts as a failed read.`,
    hint: `Raise the sensor's max above ${value}, or lower this.`,
  };
}

function outranked(threshold: Threshold, twin: Threshold, fallback: Threshold | undefined): Reason {
  const { trigger, clear = -Infinity, isDefault } = threshold;
  if (trigger < 0 && fallback) {
    return {
      message: `This threshold never votes: the default on line ${fallback.element.line} is always set, and ranks as trigger 0, above ${trigger}.`,
      hint: 'Remove the default threshold, and give its votes to one with a trigger.',
    };
  }
  // One that outlasts its twin does vote on the way down, unless a hotter threshold happens to cover that.
  if (twin === threshold || (twin.clear ?? -Infinity) > clear) return undefined;
  const likeness = isDefault && twin.isDefault ? 'is a default too' : `has the same trigger, ${trigger},`;
  return {
    message: `This threshold never votes: the one on line ${twin.element.line} ${likeness} and the later of the two wins.`,
    hint: isDefault
      ? 'Keep one default threshold, and check the other for a missing trigger.'
      : 'Merge the two, or give them different triggers.',
  };
}
