import type { Rule, RuleInfo } from '../rule.js';
import { cycle } from './cycle.js';
import { tooComplex } from './too-complex.js';
import { unknownControl } from './unknown-control.js';
import { unknownSensor } from './unknown-sensor.js';

/** What the parser itself reports. */
export const PARSER_RULES: RuleInfo[] = [
  { code: 'xml-syntax', severity: 'error', stopsLoading: true, summary: 'The file is not well-formed XML.' },
  {
    code: 'schema',
    severity: 'error',
    stopsLoading: true,
    summary: 'A required attribute or path is missing or malformed, or an element is in the wrong place.',
  },
];

export const RULES: Rule[] = [unknownSensor, unknownControl, cycle, tooComplex];

export function stopsLoading(code: string): boolean {
  return FATAL_CODES.has(code);
}

const FATAL_CODES = new Set([...PARSER_RULES, ...RULES].filter((rule) => rule.stopsLoading).map(({ code }) => code));
