import { didYouMean } from '../../text/nearest.js';
import { drivenControls, valuesOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { quoted } from '../analysis/names.js';
import { exitValue } from '../analysis/outputs.js';
import type { Survey } from '../machine/survey.js';
import type { Rule } from '../rule.js';

const MAX_CHOICES = 12;

export const unknownChoice: Rule<Survey> = {
  code: 'unknown-choice',
  severity: 'error',
  summary: 'A word is not among those that the device offers.',
  *check(config, { probes }) {
    for (const { resource: output, notes: { choices } = {} } of probes) {
      if (!choices) continue;
      const values = [...drivenControls(config).flatMap(valuesOf), ...config.resources.flatMap(exitValue)];
      for (const { element, resource, text } of values) {
        if (text === '' || choices.includes(text) || !outputsOf(config, resource).includes(output)) continue;
        yield {
          at: element,
          message: `"${output.name}" does not offer "${text}" on this machine. The write fails, and it stays as it was.`,
          hint: `${didYouMean(text, choices)}The choices are ${quoted(choices, MAX_CHOICES)}.`,
        };
      }
    }
  },
};
