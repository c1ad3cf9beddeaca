import type { Finding } from '../config/finding.js';
import { parseConfig } from '../config/parse.js';
import type { Source } from '../config/source.js';
import type { Config } from '../config/types.js';
import { faultsOf } from './analysis/graph.js';
import { applyRules, inFileOrder } from './apply.js';
import type { Rule } from './rule.js';
import { RULES } from './rules/index.js';

export interface Linted {
  /** Absent when the XML is malformed, or its references are too many or circular to follow. */
  config?: Config;
  findings: Finding[];
}

/** Every mistake that shows in the file alone. */
export function lintSource(source: Source, rules: readonly Rule[] = RULES): Linted {
  const { config, findings: malformed } = parseConfig(source);
  if (!config) return { findings: malformed };
  const faults = faultsOf(config);
  // The other rules follow references, which beyond the limits would take very long.
  const usable = faults.some(({ kind }) => kind !== 'cycle') ? rules.filter((rule) => rule.stopsLoading) : rules;
  const findings = inFileOrder([...malformed, ...applyRules(usable, config, undefined)]);
  return faults.length > 0 ? { findings } : { config, findings };
}
