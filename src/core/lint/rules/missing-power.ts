import type { Config } from '../../config/types.js';
import { governableLevels, levelsOf } from '../analysis/controls.js';
import { perName } from '../analysis/memo.js';
import { listOf } from '../analysis/names.js';
import type { Rule } from '../rule.js';

export const missingPower: Rule = {
  code: 'missing-power',
  severity: 'error',
  summary: 'A level that a power allocator drives does not state its power.',
  *check(config) {
    for (const governor of config.governors) {
      if (governor.type !== 'power-allocator') continue;
      for (const { element, control } of governor.actors) {
        const levels = config.controlByName.has(control) ? withoutPower(config, control) : [];
        if (levels.length === 0) continue;
        yield {
          at: element,
          message: `The control "${control}" states no power for level${levels.length > 1 ? 's' : ''} ${listOf(levels)}. The allocator passes over such a level, and throttles harder than it needs to.`,
          hint: 'Give each <mitigation> of the control its power at full load, in mW: power="1800". <levels> cannot state it.',
        };
      }
    }
  },
};

const withoutPower = perName((config: Config, control) => {
  const unstated = governableLevels(config, control).filter(({ blocks }) => blocks[0]!.power === undefined);
  return [...(levelsOf(config, control).has(0) ? [] : [0]), ...unstated.map(({ level }) => level)];
});
