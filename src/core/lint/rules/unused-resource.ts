import { unusedResources } from '../analysis/references.js';
import type { Rule } from '../rule.js';

export const unusedResource: Rule = {
  code: 'unused-resource',
  severity: 'note',
  summary: 'Nothing names a resource.',
  *check(config) {
    for (const { element, name } of unusedResources(config)) {
      yield {
        at: element,
        message: `Nothing uses the resource "${name}".`,
        hint: 'Remove it, unless it is there for reference.',
      };
    }
  },
};
