import type { Finding } from '../config/finding.js';
import type { Config } from '../config/types.js';
import { applyRules } from './apply.js';
import { type FirstStep, firstStep } from './machine/first-step.js';
import type { Rule } from './rule.js';
import { haltsAtOnce } from './rules/halts-at-once.js';
import { readingScale } from './rules/reading-scale.js';

export const READING_RULES: Rule<() => FirstStep>[] = [readingScale, haltsAtOnce];

/** What is wrong with a config, given the present reading of each device by name. Missing or NaN is a failed read. */
export function checkReadings(config: Config, readings: ReadonlyMap<string, number>): Finding[] {
  // Taken inside the first rule that asks, so that a fault in it is reported like any other rule's.
  let step: FirstStep | undefined;
  return applyRules(READING_RULES, config, () => (step ??= firstStep(config, readings)));
}
