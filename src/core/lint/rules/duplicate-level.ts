import { groupBy } from '../../base/group-by.js';
import type { Rule } from '../rule.js';

export const duplicateLevel: Rule = {
  code: 'duplicate-level',
  severity: 'error',
  summary: 'A control defines a level twice.',
  *check(config) {
    for (const { name, mitigations } of config.controls) {
      for (const [level, [first, ...repeats]] of groupBy(mitigations, ({ level }) => level)) {
        for (const { element } of repeats) {
          yield {
            at: element,
            message: `The control "${name}" already defines level ${level} on line ${first!.element.line}. Both blocks are written, so the later values win.`,
            hint: 'Give this level a number of its own, or merge the two.',
            // <levels> repeats many levels with one mistake.
            mistake: element.name === 'levels' || first!.element.name === 'levels' ? name : undefined,
          };
        }
      }
    }
  },
};
