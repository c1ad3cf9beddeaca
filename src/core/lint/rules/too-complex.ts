import { MAX_FAN_OUT, MAX_REFERENCE_DEPTH } from '../../config/reference-limits.js';
import { findingOf } from '../../config/size-limits.js';
import { expandedSizeOf, faultsOf } from '../analysis/graph.js';
import type { Rule } from '../rule.js';

export const tooComplex: Rule = {
  code: 'too-complex',
  severity: 'error',
  summary: 'The config is beyond a limit on its size, as written or written out.',
  stopsLoading: true,
  *check(config) {
    const faults = faultsOf(config).filter(({ kind }) => kind !== 'cycle');
    const expanded = faults.length === 0 ? expandedSizeOf(config).excess : undefined;
    if (expanded) yield { ...findingOf(expanded), at: expanded.at };
    for (const { kind, resource } of faults) {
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
