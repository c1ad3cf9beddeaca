import type { Finding } from '../config/finding.js';
import { withCommas } from '../config/size-limits.js';
import type { Config } from '../config/types.js';
import { causeOf } from '../base/errors.js';
import type { Problem, Rule, RuleInfo } from './rule.js';
import { isSilenced } from './silence.js';

export const ruleFailed: RuleInfo = {
  code: 'rule-failed',
  severity: 'warning',
  summary: 'A rule broke off, so the config is not fully checked.',
};

/** Whatever a config holds, one rule reports no more than this. */
export const MAX_FINDINGS_OF_A_RULE = 1000;
/** Nor more text than this, since each finding may repeat a very long name. */
const MAX_CHARACTERS_OF_A_RULE = 4_000_000;

/** What the rules find and no comment silences, in file order. */
export function applyRules<Evidence>(rules: readonly Rule<Evidence>[], config: Config, evidence: Evidence): Finding[] {
  return inFileOrder(rules.flatMap((rule) => applyRule(rule, config, evidence)));
}

export function inFileOrder(findings: Finding[]): Finding[] {
  return findings.toSorted((a, b) => a.line - b.line || a.column - b.column);
}

function applyRule<Evidence>(rule: Rule<Evidence>, config: Config, evidence: Evidence): Finding[] {
  // One element can stand for many levels or outputs, and is still reported once.
  const findings = new Map<string, Finding>();
  let characters = 0;
  try {
    for (const problem of rule.check(config, evidence)) {
      const { at, mistake, message } = problem;
      const key = `${at.line}:${at.column}:${mistake ?? message}`;
      if (findings.has(key) || (!rule.stopsLoading && isSilenced(config, rule.code, at))) continue;
      if (findings.size === MAX_FINDINGS_OF_A_RULE || characters > MAX_CHARACTERS_OF_A_RULE)
        return withMoreToCome([...findings.values()]);
      characters += message.length;
      findings.set(key, toFinding(rule, problem));
    }
  } catch (error) {
    // A fault in a check must not leave a machine without its thermal daemon.
    const message = `The rule ${rule.code} broke off (${causeOf(error)}), so it may have missed mistakes.`;
    const hint = 'This is a fault in thermanager. Please report it, with this config.';
    return [...findings.values(), toFinding(ruleFailed, { at: config.root, message, hint })];
  }
  return [...findings.values()];
}

/** Says so in the first, which is the one that a summary shows. */
export function withMoreToCome([first, ...rest]: Finding[]): Finding[] {
  const more = ` Only the first ${withCommas(rest.length + 1)} findings of this code are listed.`;
  return [{ ...first!, message: first!.message + more, mistake: first!.mistake ?? first!.message }, ...rest];
}

function toFinding({ code, severity }: RuleInfo, { at, message, hint, mistake, causes }: Problem): Finding {
  const finding = { code, severity, line: at.line, column: at.column, message, hint };
  const places = causes?.map(({ line, column }) => ({ line, column }));
  return { ...finding, ...(mistake !== undefined && { mistake }), ...(places && { causes: places }) };
}
