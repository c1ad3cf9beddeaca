import { type Parsed, parseConfig } from '../config/parse.js';
import type { Source } from '../text/source.js';
import { faultsOf } from './analysis/graph.js';
import { applyRules, inFileOrder } from './apply.js';
import type { Rule } from './rule.js';
import { RULES } from './rules/index.js';

/** Every mistake that shows in the file alone. */
export function lintSource(source: Source, rules: readonly Rule[] = RULES): Parsed {
  const { config, findings: malformed } = parseConfig(source);
  if (!config) return { findings: malformed };
  // The other rules follow references, which beyond the limits would take very long.
  const usable = faultsOf(config).some(({ kind }) => kind !== 'cycle')
    ? rules.filter((rule) => rule.stopsLoading)
    : rules;
  return { config, findings: inFileOrder([...malformed, ...applyRules(usable, config, undefined)]) };
}
