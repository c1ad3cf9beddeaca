import { drivenControls } from '../analysis/controls.js';
import type { Rule } from '../rule.js';

export const unusedControl: Rule = {
  code: 'unused-control',
  severity: 'note',
  summary: 'Nothing votes for a control.',
  *check(config) {
    const driven = new Set(drivenControls(config));
    for (const control of config.controlByName.values()) {
      if (driven.has(control)) continue;
      yield {
        at: control.element,
        message: `Nothing votes for the control "${control.name}", so it never writes.`,
        hint: 'Name it in a threshold or a governor, or remove it.',
      };
    }
  },
};
