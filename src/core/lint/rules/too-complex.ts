import { MAX_FAN_OUT, MAX_REFERENCE_DEPTH } from '../../config/reference-limits.js';
import { faultsOf } from '../analysis/graph.js';
import type { Rule } from '../rule.js';

export const tooComplex: Rule = {
  code: 'too-complex',
  severity: 'error',
  summary: 'References are nested too deep, or multiply into too many.',
  stopsLoading: true,
  *check(config) {
    for (const { kind, resource } of faultsOf(config)) {
      if (kind === 'cycle') continue;
      const excess =
        kind === 'depth'
          ? `goes through a chain more than ${MAX_REFERENCE_DEPTH} resources deep`
          : `stands for more than ${MAX_FAN_OUT} resources`;
      yield {
        at: resource.element,
        message: `"${resource.name}" ${excess}, which is the limit, so the config does not load.`,
        hint: 'Name the sensors or outputs directly, in one union.',
      };
    }
  },
};
