import { MAX_FAN_OUT, MAX_REFERENCE_DEPTH, referenceFaults } from '../../config/reference-limits.js';
import type { Rule } from '../rule.js';

export const tooComplex: Rule = {
  code: 'too-complex',
  severity: 'error',
  stopsLoading: true,
  *check(config) {
    for (const { kind, resource } of referenceFaults(config)) {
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
