import { quoted } from '../analysis/names.js';
import type { Rule } from '../rule.js';
import { heatSweepsOf } from '../sweep/questions.js';

export const notSwept: Rule = {
  code: 'not-swept',
  severity: 'note',
  summary: 'The config is too large for every sensor to be swept.',
  *check(config) {
    const { skipped } = heatSweepsOf(config);
    if (skipped.length === 0) return;
    yield {
      at: config.root,
      message: `This config is so large that what it does as ${quoted(skipped)} warms and cools is not fully checked.`,
      hint: 'Use fewer voters or levels, or try it with "thermanager simulate".',
    };
  },
};
