import { isDevice } from '../../config/resources.js';
import type { DeviceResource } from '../../config/types.js';
import type { Impossibility } from '../../devices/kind.js';
import type { Rule } from '../rule.js';

export const impossibleSelector: Rule = {
  code: 'impossible-selector',
  severity: 'warning',
  summary: 'A resource names its device in a way that matches on no machine.',
  *check(config) {
    for (const resource of config.resources.filter(isDevice)) {
      const found = resource.kind.whyImpossible?.(resource.selector) ?? wildcardIn(resource);
      if (!found) continue;
      yield {
        at: resource.element,
        message: `"${resource.name}" is never found, so every read and write of it fails: ${found.reason}.`,
        hint: found.remedy,
      };
    }
  },
};

function wildcardIn({ selector }: DeviceResource): Impossibility | undefined {
  const pattern = Object.values(selector).find((text) => text?.includes('*'));
  if (pattern === undefined) return undefined;
  return {
    reason: `the * in "${pattern}" is taken as it stands`,
    remedy: 'Write the name in full. A number that changes between boots needs a selector such as chip or zone.',
  };
}
