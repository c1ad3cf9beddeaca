import { readSource } from '../config/file.js';
import type { Finding } from '../config/finding.js';
import type { Source } from '../text/source.js';
import type { Config } from '../config/types.js';
import { UserError } from '../base/errors.js';
import { oneLine } from '../text/one-line.js';
import { lintSource } from './lint.js';
import { RULES, stopsLoading } from './rules/index.js';

export interface LoadedConfig {
  config: Config;
  /** Its errors and warnings, none of which keeps it from loading. */
  findings: Finding[];
}

const RULES_AT_LOAD = RULES.filter(({ severity }) => severity !== 'note');
const MAX_REASONS = 50;

/** Throws a `UserError` with every reason, and its place, when the config cannot load. */
export function loadConfig(file: string): LoadedConfig {
  return loadSource(readSource(file));
}

export function loadSource(source: Source): LoadedConfig {
  const { config, findings } = lintSource(source, RULES_AT_LOAD, { isHurried: true });
  const reasons = findings.filter(({ code }) => stopsLoading(code));
  if (config && reasons.length === 0) return { config, findings };
  const lines = reasons.slice(0, MAX_REASONS).map((reason) => describeFinding(source.file, reason));
  if (reasons.length > MAX_REASONS) lines.push('There are more reasons, which "thermanager validate" lists.');
  throw new UserError([`${oneLine(source.file)} cannot load.`, ...lines].join('\n'));
}

/** One line, in the form that editors can jump to. */
export function describeFinding(file: string, { line, column, code, message, hint }: Finding): string {
  return oneLine(`${file}:${line}:${column}: ${message} ${hint} [${code}]`);
}
