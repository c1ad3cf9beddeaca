import { pathOf } from '../../config/resources.js';
import type { Rule } from '../rule.js';

export const relativePath: Rule = {
  code: 'relative-path',
  severity: 'warning',
  summary: 'A path does not start with a slash.',
  *check(config) {
    for (const resource of config.resources) {
      const path = pathOf(resource);
      if (!path || path.startsWith('/')) continue;
      yield {
        at: resource.element,
        message: `The path of "${resource.name}" does not start with "/", so it is looked for in whatever directory the daemon starts in.`,
        hint: 'Write the whole path, such as /sys/class/thermal/thermal_zone0.',
      };
    }
  },
};
