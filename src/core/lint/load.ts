import { readSource } from '../config/file.js';
import type { Finding } from '../config/finding.js';
import { parseConfig } from '../config/parse.js';
import type { Source } from '../config/source.js';
import type { Config } from '../config/types.js';
import { UserError } from '../errors.js';
import { RULES } from './rules/index.js';

export interface LoadedConfig {
  config: Config;
  /** Its mistakes, none of which keeps it from loading. */
  findings: Finding[];
}

/** Throws a `UserError` with every reason, and its place, when the config cannot load. */
export function loadConfig(file: string): LoadedConfig {
  return loadSource(readSource(file));
}

export function loadSource(source: Source): LoadedConfig {
  const { config, findings: reasons } = parseConfig(source);
  const findings: Finding[] = [];
  for (const rule of RULES) {
    for (const { at, message, hint } of config ? rule.check(config) : []) {
      const { code, severity } = rule;
      (rule.stopsLoading ? reasons : findings).push({
        code,
        severity,
        line: at.line,
        column: at.column,
        message,
        hint,
      });
    }
  }
  if (config && reasons.length === 0) return { config, findings };
  const lines = reasons.sort((a, b) => a.line - b.line).map((reason) => describeFinding(source.file, reason));
  throw new UserError([`${source.file} cannot load.`, ...lines].join('\n'));
}

/** One line, in the form that editors can jump to. */
export function describeFinding(file: string, { line, column, code, message, hint }: Finding): string {
  return `${file}:${line}:${column}: ${message} ${hint} [${code}]`;
}
