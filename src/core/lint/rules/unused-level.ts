import { drivenControls, isLevelUsed, levelsOf } from '../analysis/controls.js';
import type { Rule } from '../rule.js';

export const unusedLevel: Rule = {
  code: 'unused-level',
  severity: 'note',
  summary: 'Nothing votes for a level.',
  *check(config) {
    for (const { name } of drivenControls(config)) {
      for (const defined of levelsOf(config, name).values()) {
        const { element } = defined.blocks[0]!;
        // <levels> gives every step of a range, and there is nothing to remove.
        if (element.name === 'levels' || isLevelUsed(config, name, defined)) continue;
        yield {
          at: element,
          message: `Nothing votes for level ${defined.level} of "${name}".`,
          hint: 'Remove it, unless it is there for reference.',
        };
      }
    }
  },
};
