import { RESOURCE_TYPES } from '../../config/resources.js';
import { didYouMean } from '../../text/nearest.js';
import type { Rule } from '../rule.js';

export const unknownType: Rule = {
  code: 'unknown-type',
  severity: 'error',
  summary: 'A resource has a type that does not exist.',
  *check(config) {
    for (const resource of config.resources) {
      // A type that is missing altogether is the schema's to report.
      if (resource.role !== 'unknown' || !('type' in resource.element.attributes)) continue;
      const { element, name, type } = resource;
      yield {
        at: element,
        message: `There is no resource type "${type}", so "${name}" is never read or written.`,
        hint: didYouMean(type, RESOURCE_TYPES).trim() || `The types are: ${RESOURCE_TYPES.join(', ')}.`,
        mistake: type,
      };
    }
  },
};
