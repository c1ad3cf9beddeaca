import { didYouMean } from '../../text/nearest.js';
import type { Problem, Rule, RuleInfo } from '../rule.js';
import { type Directive, directivesOf, IGNORE, IGNORE_FILE } from '../silence.js';

/** Takes every rule by its code as evidence. */
export const invalidIgnore: Rule<ReadonlyMap<string, RuleInfo>> = {
  code: 'invalid-ignore',
  severity: 'warning',
  summary: 'A comment that should silence a finding cannot.',
  *check(config, rules) {
    for (const directive of directivesOf(config)) {
      const fault = faultOf(directive);
      if (fault) yield { at: directive, ...fault };
      else yield* directive.codes.flatMap((code) => faultOfCode(directive, code, rules));
    }
  },
};

function faultOf({ keyword, codes, target }: Directive): Omit<Problem, 'at'> | undefined {
  if (keyword !== IGNORE && keyword !== IGNORE_FILE) {
    return { message: `"${keyword}" silences nothing.`, hint: `Write ${IGNORE} or ${IGNORE_FILE}.` };
  }
  if (codes.length === 0) {
    return { message: 'This comment names no code, so it silences nothing.', hint: `Write <!-- ${keyword} CODE -->.` };
  }
  if (target) return undefined;
  return { message: 'No element follows this comment, so it silences nothing.', hint: 'Put it before the element.' };
}

function faultOfCode(at: Directive, code: string, rules: ReadonlyMap<string, RuleInfo>): Problem[] {
  const rule = rules.get(code);
  if (!rule) {
    const hint = `${didYouMean(code, rules.keys())}A reason goes after a colon: <!-- ${IGNORE} CODE: the reason -->.`;
    return [{ at, message: `There is no rule "${code}" to silence.`, hint }];
  }
  if (!rule.stopsLoading) return [];
  return [
    {
      at,
      message: `${code} cannot be silenced, because a config with it does not load.`,
      hint: 'Remove the code from this comment.',
    },
  ];
}
