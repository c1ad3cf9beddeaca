import { didYouMean } from '../../nearest.js';
import type { Rule } from '../rule.js';

export const unknownControl: Rule = {
  code: 'unknown-control',
  severity: 'error',
  summary: 'A threshold or an actor names a control that does not exist.',
  stopsLoading: true,
  *check(config) {
    const votes = config.configurations.flatMap(({ thresholds }) => thresholds).flatMap(({ votes }) => votes);
    for (const { control, element } of [...votes, ...config.governors.flatMap(({ actors }) => actors)]) {
      if (config.controlByName.has(control)) continue;
      yield {
        at: element,
        message: `There is no control "${control}", so the config does not load.`,
        hint: `${didYouMean(control, config.controlByName.keys())}Declare the <control>, or correct the name.`,
      };
    }
  },
};
