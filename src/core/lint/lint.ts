import type { Finding } from '../config/finding.js';
import { type Parsed, parseConfig } from '../config/parse.js';
import type { Config } from '../config/types.js';
import type { Source } from '../text/source.js';
import { elementsOf } from './analysis/elements.js';
import { expandedSizeOf, faultsOf, isBeyondLimits } from './analysis/graph.js';
import { applyRules, inFileOrder, MAX_FINDINGS_OF_A_RULE, ruleFailed, withMoreToCome } from './apply.js';
import type { Rule } from './rule.js';
import { RULES } from './rules/index.js';

/** A config with more elements or written-out parts than this is far larger than any real one. */
const LARGE = { elements: 2000, parts: 10_000 };

interface LintOptions {
  /** A daemon cools nothing while it loads a config, so a large one gets only the checks that decide whether it loads. */
  isHurried?: boolean;
}

/** Every mistake that shows in the file alone. */
export function lintSource(source: Source, rules: readonly Rule[] = RULES, { isHurried }: LintOptions = {}): Parsed {
  const { config, findings } = parseConfig(source);
  const malformed =
    findings.length > MAX_FINDINGS_OF_A_RULE ? withMoreToCome(findings.slice(0, MAX_FINDINGS_OF_A_RULE)) : findings;
  if (!config) return { findings: malformed };

  const isLarge = elementsOf(config).length > LARGE.elements || expandedSizeOf(config).size > LARGE.parts;
  // The other rules follow references. What is behind a cycle cannot be measured beforehand.
  const cannotFollow = isBeyondLimits(config) || (isLarge && faultsOf(config).length > 0);
  const isCutShort = isHurried && isLarge;
  const usable = cannotFollow || isCutShort ? rules.filter((rule) => rule.stopsLoading) : rules;
  const found = [...malformed, ...applyRules(usable, config, undefined), ...(isCutShort ? [unchecked(config)] : [])];
  return { config, findings: inFileOrder(found) };
}

function unchecked({ root: { line, column } }: Config): Finding {
  const { code, severity } = ruleFailed;
  const message = 'This config is so large that it was only checked for what would keep it from loading.';
  return { code, severity, line, column, message, hint: '"thermanager validate" checks it in full.' };
}
