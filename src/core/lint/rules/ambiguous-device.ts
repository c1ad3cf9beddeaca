import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

export const ambiguousDevice: Rule<Survey> = {
  code: 'ambiguous-device',
  severity: 'error',
  summary: 'A selector matches several devices.',
  *check(_config, { probes }) {
    for (const { resource, location } of probes) {
      if (location.state !== 'ambiguous') continue;
      yield {
        at: resource.element,
        message: `"${resource.name}" is ambiguous: the ${location.problem}. The daemon refuses to start.`,
        hint: `${resource.kind.ambiguityHint}. The matches are: ${location.choices.join(', ')}.`,
        mistake: resource.name,
      };
    }
  },
};
