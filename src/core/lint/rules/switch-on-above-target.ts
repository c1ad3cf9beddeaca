import type { Rule } from '../rule.js';

export const switchOnAboveTarget: Rule = {
  code: 'switch-on-above-target',
  severity: 'error',
  summary: "A power allocator's switch-on is not below its target.",
  *check(config) {
    for (const governor of config.governors) {
      if (governor.type !== 'power-allocator') continue;
      const { element, switchOn, target } = governor;
      if (switchOn === undefined || switchOn < target) continue;
      yield {
        at: element,
        message: `switch-on="${switchOn}" is not below target="${target}". The allocator does nothing until the target is already missed, and lets go of all cooling on the way back to it.`,
        hint: 'Put switch-on about 10 °C below the target.',
      };
    }
  },
};
