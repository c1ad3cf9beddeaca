import { watchersOf } from '../../config/resources.js';
import { resourceSuggester } from '../analysis/names.js';
import type { Rule } from '../rule.js';

export const unknownSensor: Rule = {
  code: 'unknown-sensor',
  severity: 'error',
  summary: 'A configuration or a governor watches a resource that does not exist.',
  stopsLoading: true,
  *check(config) {
    for (const { sensor, element } of watchersOf(config)) {
      if (config.resourceByName.has(sensor)) continue;
      yield {
        at: element,
        message: `There is no resource "${sensor}" to use as the sensor, so the config does not load.`,
        hint: `${resourceSuggester(config)(sensor)}Declare it in <resources>, or correct the name.`,
      };
    }
  },
};
