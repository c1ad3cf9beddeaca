import { classicIntegers, type WrittenInteger } from '../analysis/numbers.js';
import type { Rule } from '../rule.js';

export const invalidNumber: Rule = {
  code: 'invalid-number',
  severity: 'error',
  summary: 'A trigger, clear, level, delay or size is not a whole number.',
  *check(config) {
    for (const number of classicIntegers(config)) {
      const { element, attribute, text, value, whole } = number;
      if (whole) continue;
      yield {
        at: element,
        message: `${attribute}="${text}" is not a whole number, and is read as ${value}.`,
        hint: hintFor(number),
      };
    }
  },
};

function hintFor({ attribute, text }: WrittenInteger): string {
  const withDigits = text.trim().replace(/o/gi, '0').replace(/[lI]/g, '1');
  if (/\d/.test(text) && /^-?[1-9]\d*$/.test(withDigits))
    return `Did you mean ${withDigits}? It has a letter for a digit.`;
  if (/^\s*0\d+\s*$/.test(text)) return 'Remove the leading zero, which makes it octal.';
  if (attribute === 'level') return 'A level is a whole number, or "off" in lower case.';
  if (attribute === 'delay') return 'Write whole seconds, without a unit.';
  return "Write digits only, in the sensor's own unit: 75.5 °C is 75500 in millidegrees.";
}
