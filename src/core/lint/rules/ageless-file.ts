import { isDevice, pathOf } from '../../config/resources.js';
import type { Rule } from '../rule.js';

const KERNEL_FILE = /^\/+(sys|proc)\//;

export const agelessFile: Rule = {
  code: 'ageless-file',
  severity: 'warning',
  summary: 'A file of the kernel has a max-age.',
  *check(config) {
    for (const resource of config.resources.filter(isDevice)) {
      if (resource.maxAge === undefined || !KERNEL_FILE.test(pathOf(resource) ?? '')) continue;
      yield {
        at: resource.element,
        message: `The kernel makes up the file of "${resource.name}" at each read, so it has no age, and max-age does nothing.`,
        hint: 'Remove max-age. It is for a file that another program keeps writing.',
      };
    }
  },
};
