import { bandsOf } from '../analysis/bands.js';
import type { Rule } from '../rule.js';

export const clearAboveTrigger: Rule = {
  code: 'clear-above-trigger',
  severity: 'error',
  summary: 'A clear is higher than its trigger.',
  *check(config) {
    for (const { element, watcher, trigger, clear } of bandsOf(config)) {
      if (clear === undefined || clear <= trigger) continue;
      const written = 'trigger' in element.attributes;
      const outcome =
        watcher.type === 'thresholds'
          ? 'Between the two, this sets on every rise and resets on every fall'
          : 'This lets go as soon as the reading is below the trigger';
      yield {
        at: element,
        message: `The clear ${clear} is above the trigger ${trigger}${written ? '' : ', which is what a missing trigger means'}. ${outcome}, so the cooling flaps.`,
        hint: written
          ? 'Put the clear a few degrees below the trigger. Are the two swapped?'
          : 'Add a trigger above the clear.',
      };
    }
  },
};
