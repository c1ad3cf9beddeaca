import type { Finding } from '../config/finding.js';
import { type Parsed, parseConfig } from '../config/parse.js';
import type { Config } from '../config/types.js';
import type { Source } from '../text/source.js';
import { faultsOf, isBeyondLimits } from './analysis/graph.js';
import { applyRules, inFileOrder, MAX_FINDINGS_OF_A_RULE, ruleFailed, withMoreToCome } from './apply.js';
import { isLarge, tooMuchToCheck } from './effort.js';
import type { Rule } from './rule.js';
import { RULES } from './rules/index.js';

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

  // The other rules follow references. What is behind a cycle cannot be measured beforehand.
  const cannotFollow = isBeyondLimits(config) || (faultsOf(config).length > 0 && isLarge(config));
  const shortcut = cannotFollow ? undefined : shortcutFor(config, isHurried);
  const usable = cannotFollow || shortcut ? rules.filter((rule) => rule.stopsLoading) : rules;
  const found = [...malformed, ...applyRules(usable, config, undefined), ...(shortcut ? [shortcut] : [])];
  return { config, findings: inFileOrder(found) };
}

/** The warning that a config gets only the checks that decide whether it loads, if it does. */
function shortcutFor(config: Config, isHurried = false): Finding | undefined {
  const excess = tooMuchToCheck(config);
  if (!excess && !(isHurried && isLarge(config))) return undefined;
  const { code, severity } = ruleFailed;
  const { line, column } = config.root;
  const message = 'This config is so large that it was only checked for what would keep it from loading.';
  const hint = excess
    ? `It has ${excess}. Remove what is not needed, and join sensors or outputs that act alike in a union.`
    : '"thermanager validate" checks it in full.';
  return { code, severity, line, column, message, hint };
}
