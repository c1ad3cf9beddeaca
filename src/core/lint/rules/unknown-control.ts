import { controlSuggester } from '../analysis/names.js';
import { actorsOf, votesOf } from '../analysis/controls.js';
import type { Rule } from '../rule.js';

export const unknownControl: Rule = {
  code: 'unknown-control',
  severity: 'error',
  summary: 'A threshold or an actor names a control that does not exist.',
  stopsLoading: true,
  *check(config) {
    for (const { control, element } of [...votesOf(config), ...actorsOf(config)]) {
      if (config.controlByName.has(control)) continue;
      yield {
        at: element,
        message: `There is no control "${control}", so the config does not load.`,
        hint: `${controlSuggester(config)(control)}Declare the <control>, or correct the name.`,
      };
    }
  },
};
