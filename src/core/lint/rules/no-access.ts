import { KINDS } from '../../devices/kinds/index.js';
import { WITHOUT_DEVICE } from '../machine/consequences.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

const DIRECTORY_TYPES = KINDS.filter((kind) => kind.role === 'device' && kind.filesInside).map(({ type }) => type);

export const noAccess: Rule<Survey> = {
  code: 'no-access',
  severity: 'error',
  summary: 'A file cannot be opened in the way that the config needs.',
  *check(_config, { probes, root }) {
    for (const { resource, use, file, notes } of probes) {
      const { element, name } = resource;
      if (file?.outside) {
        yield {
          at: element,
          message: `The path of "${name}", ${file.path}, leads outside ${root}, so the daemon refuses to start.`,
          hint: 'Keep paths and links inside the root. Links in a copied tree must be relative.',
        };
      } else if (file?.exists && file.directory) {
        yield {
          at: element,
          message: `The path of "${name}", ${file.path}, is a directory. ${WITHOUT_DEVICE[use]}.`,
          hint: `A resource of type ${resource.type} needs a file there. Directories are for ${DIRECTORY_TYPES.slice(0, -1).join(', ')} and ${DIRECTORY_TYPES.at(-1)}.`,
        };
      } else if (file?.exists && !notes?.obstacle && !(use === 'read' ? file.readable : file.writable)) {
        yield {
          at: element,
          message: `The file of "${name}", ${file.path}, is not ${use === 'read' ? 'readable' : 'writable'}, even for root. ${WITHOUT_DEVICE[use]}.`,
          hint: "Check that this is the right file. Some drivers allow control only with a module's option.",
        };
      }
    }
  },
};
