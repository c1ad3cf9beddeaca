import { didYouMean } from '../../text/nearest.js';
import { quoted } from '../analysis/names.js';
import { WITHOUT_DEVICE } from '../machine/consequences.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

const MAX_CHOICES = 40;

export const missingDevice: Rule<Survey> = {
  code: 'missing-device',
  severity: 'error',
  summary: 'A path does not exist, or a selector matches nothing.',
  *check(_config, { probes }) {
    for (const { resource, use, location, file } of probes) {
      const { element, name } = resource;
      if (location.state === 'missing') {
        yield {
          at: element,
          message: `"${name}" is not on this machine: ${location.problem}. ${WITHOUT_DEVICE[use]}.`,
          hint: location.remedy ?? choose(location.problem, location.choices),
          mistake: location.problem,
        };
      } else if (file && !file.exists && !file.outside) {
        yield {
          at: element,
          message: `"${name}" is not on this machine: there is no ${file.path}. ${WITHOUT_DEVICE[use]}.`,
          hint: 'Check the path, and that the driver is loaded. "thermanager status" lists what there is.',
          // Numbered devices that are all absent have one cause.
          mistake: file.path.replace(/\d+/g, ''),
        };
      }
    }
  },
};

function choose(problem: string, choices: string[]): string {
  if (choices.length === 0) return 'There is none of that kind. Check that the driver is loaded.';
  const wanted = [...problem.matchAll(/"([^"]*)"/g)].at(-1)?.[1] ?? '';
  return `${didYouMean(wanted, choices)}The choices are ${quoted(choices, MAX_CHOICES)}.`;
}
