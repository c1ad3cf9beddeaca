import type { Watcher } from '../../config/types.js';
import { bandsOf } from '../analysis/bands.js';
import { asksForCooling } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const clearAboveTrigger: Rule = {
  code: 'clear-above-trigger',
  severity: 'error',
  summary: 'A clear is higher than its trigger.',
  *check(config) {
    for (const { element, watcher, trigger, clear, cools } of bandsOf(config)) {
      if (clear === undefined || clear <= trigger) continue;
      const written = 'trigger' in element.attributes;
      const outcome =
        watcher.type === 'thresholds'
          ? 'Between the two, this sets on every rise and resets on every fall'
          : 'This lets go as soon as the reading is below the trigger';
      const effect =
        cools || trigger >= coolsFrom(watcher)
          ? `${outcome}, so the cooling flaps`
          : 'This votes only level 0 and overrules no cooling, so for now that does no harm';
      yield {
        at: element,
        message: `The clear ${clear} is above the trigger ${trigger}${written ? '' : ', which is what a missing trigger means'}. ${effect}.`,
        hint: written
          ? 'Put the clear a few degrees below the trigger. Are the two swapped?'
          : 'Add a trigger above the clear.',
      };
    }
  },
};

/** The lowest trigger that asks for cooling. A threshold of level 0 above it switches that cooling off. */
function coolsFrom(watcher: Watcher): number {
  const cooling = watcher.type === 'thresholds' ? watcher.thresholds.filter(asksForCooling) : [];
  return cooling.reduce((lowest, { trigger }) => Math.min(lowest, trigger), Infinity);
}
