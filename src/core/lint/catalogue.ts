import { ruleFailed } from './apply.js';
import { MACHINE_RULES } from './machine/check.js';
import { READING_RULES } from './readings.js';
import type { RuleInfo } from './rule.js';
import { PARSER_RULES, RULES } from './rules/index.js';
import { invalidIgnore } from './rules/invalid-ignore.js';
import { THOROUGH_RULES } from './rules/thorough.js';

const ALL: RuleInfo[] = [
  ...PARSER_RULES,
  ...RULES,
  ...THOROUGH_RULES,
  ...MACHINE_RULES,
  ...READING_RULES,
  invalidIgnore,
  ruleFailed,
];

/** Every rule, by its code. */
export const CATALOGUE: ReadonlyMap<string, RuleInfo> = new Map(ALL.map((rule) => [rule.code, rule]));
