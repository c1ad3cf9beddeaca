import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const ambiguousDevice: Rule<Survey> = {
  code: 'ambiguous-device',
  severity: 'error',
  summary: 'A selector matches several devices.',
  *check(_config, { probes }) {
    for (const { resource, location } of probes) {
      if (location.state !== 'ambiguous') continue;
      const byPath = resource.type === 'tz' || resource.type === 'cooling-device';
      const fix = byPath ? 'Name one by its path' : 'Add device="…" with a part of the path in brackets, or a channel';
      yield {
        at: resource.element,
        message: `"${resource.name}" is ambiguous: the ${location.problem}. The daemon refuses to start.`,
        hint: `${fix}. The matches are: ${location.choices.join(', ')}.`,
        mistake: resource.name,
      };
    }
  },
};
