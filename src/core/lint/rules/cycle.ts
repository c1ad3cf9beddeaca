import { faultsOf } from '../analysis/graph.js';
import type { Rule } from '../rule.js';

export const cycle: Rule = {
  code: 'cycle',
  severity: 'error',
  summary: 'A resource is made of itself.',
  stopsLoading: true,
  *check(config) {
    for (const fault of faultsOf(config)) {
      if (fault.kind !== 'cycle') continue;
      const { name, element } = fault.resource;
      yield {
        at: element,
        message: `"${name}" is made of itself, in the cycle ${[...fault.loop, name].join(' -> ')}, so the config does not load.`,
        hint: 'Point one of these at a real sensor or output.',
      };
    }
  },
};
