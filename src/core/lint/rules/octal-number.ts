import { parseCInteger } from '../../text/numbers.js';
import type { XmlElement } from '../../text/xml.js';
import { addedIntegers, classicIntegers } from '../analysis/numbers.js';
import { measuredValues } from '../analysis/outputs.js';
import type { Problem, Rule } from '../rule.js';

export const octalNumber: Rule = {
  code: 'octal-number',
  severity: 'warning',
  summary: 'A leading zero makes a number octal.',
  *check(config) {
    for (const { element, attribute, text } of [...classicIntegers(config), ...addedIntegers(config)]) {
      yield* ifOctal(element, `${attribute}="${text}"`, text);
    }
    // Newer kernels read scaling_max_freq as C does.
    for (const { element, text, quantity } of measuredValues(config)) {
      if (quantity.name === 'cpu-frequency') yield* ifOctal(element, `the frequency ${text}`, text);
    }
  },
};

function ifOctal(at: XmlElement, subject: string, text: string): Problem[] {
  const { value, octal, whole } = parseCInteger(text);
  const decimal = Number(text);
  if (!octal || !whole || value === decimal) return [];
  const message = `The leading zero makes ${subject} octal, so it is read as ${value}.`;
  return [{ at, message, hint: `Write ${decimal}.` }];
}
