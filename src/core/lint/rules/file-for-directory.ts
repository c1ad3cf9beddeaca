import type { Resource } from '../../config/types.js';
import type { Rule } from '../rule.js';

/** For the types that take a directory: the files in it that a path may name by mistake. */
const FILES_INSIDE: Partial<Record<Resource['type'], RegExp>> = {
  tz: /\/temp$/,
  cpufreq: /\/(scaling|cpuinfo)_\w+_freq$/,
  devfreq: /\/(cur|min|max)_freq$/,
  powercap: /\/constraint_\d+_\w+$/,
};

export const fileForDirectory: Rule = {
  code: 'file-for-directory',
  severity: 'warning',
  summary: 'A path names a file where its type takes the directory.',
  *check(config) {
    for (const resource of config.resources) {
      const file = FILES_INSIDE[resource.type];
      if (!('path' in resource) || !resource.path || !file?.test(resource.path)) continue;
      yield {
        at: resource.element,
        message: `The path of "${resource.name}" names a file, but the type ${resource.type} takes a directory, so every read and write of it fails.`,
        hint: `Write ${resource.path.replace(file, '')}.`,
        mistake: resource.type,
      };
    }
  },
};
