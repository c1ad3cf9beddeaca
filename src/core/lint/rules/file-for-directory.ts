import { isDevice } from '../../config/resources.js';
import type { Rule } from '../rule.js';

export const fileForDirectory: Rule = {
  code: 'file-for-directory',
  severity: 'warning',
  summary: 'A path names a file where its type takes the directory.',
  *check(config) {
    for (const resource of config.resources.filter(isDevice)) {
      const [file, path] = [resource.kind.filesInside, resource.selector.path];
      if (!path || !file?.test(path)) continue;
      yield {
        at: resource.element,
        message: `The path of "${resource.name}" names a file, but the type ${resource.type} takes a directory, so every read and write of it fails.`,
        hint: `Write ${path.replace(file, '')}.`,
        mistake: resource.type,
      };
    }
  },
};
