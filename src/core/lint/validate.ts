import { readSource } from '../config/file.js';
import type { Finding } from '../config/finding.js';
import { type ProgramPolicy, programAccessFor } from '../config/program-trust.js';
import type { Source } from '../text/source.js';
import { UserError } from '../base/errors.js';
import type { Sysfs } from '../system/sysfs.js';
import { didYouMean } from '../text/nearest.js';
import { applyRules, inFileOrder } from './apply.js';
import { CATALOGUE } from './catalogue.js';
import { lintSource } from './lint.js';
import { checkMachine } from './machine/check.js';
import { RULES } from './rules/index.js';
import { invalidIgnore } from './rules/invalid-ignore.js';
import { THOROUGH_RULES } from './rules/thorough.js';

export interface ValidateOptions {
  /** Warnings fail too. */
  strict?: boolean;
  /** The codes to leave out, from `codesToIgnore`. */
  ignore?: ReadonlySet<string>;
  /** The machine to check against, if any. */
  sysfs?: Sysfs;
  /** With `sysfs`, for the sensors that are programs. */
  programs?: ProgramPolicy;
}

export interface FileReport {
  file: string;
  ok: boolean;
  findings: Finding[];
  /** The file's text, or why it could not be read. */
  text?: string;
  error?: UserError;
}

/** A file that cannot be read gets a report that says so, and the others are still checked. */
export async function validateFile(file: string, options: ValidateOptions): Promise<FileReport> {
  try {
    return await validateSource(readSource(file), options);
  } catch (error) {
    if (error instanceof UserError) return { file, ok: false, findings: [], error };
    throw error;
  }
}

export async function validateSource(source: Source, options: ValidateOptions = {}): Promise<FileReport> {
  const { strict, ignore, sysfs, programs } = options;
  const { config, findings: inFile } = lintSource(source, [...RULES, ...THOROUGH_RULES]);
  const inComments = config ? applyRules([invalidIgnore], config, CATALOGUE) : [];
  // With a part missing or circular, the machine would be asked for things that the config does not mean.
  const isWhole = config && !inFile.some(({ code }) => ['schema', 'cycle', 'too-complex'].includes(code));
  const onMachine =
    sysfs && isWhole
      ? await checkMachine(config, sysfs, programs && programAccessFor(config, sysfs.root, programs))
      : [];

  const findings = inFileOrder([...inFile, ...inComments, ...onMachine]).filter(({ code }) => !ignore?.has(code));
  const ok = !findings.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));
  return { file: source.file, ok, findings, text: source.text };
}

/** Checks the codes of `--ignore`. Each item may hold several, with commas. */
export function codesToIgnore(items: string[]): Set<string> {
  const codes = items.flatMap((item) => item.split(/[\s,]+/)).filter(Boolean);
  for (const code of codes) {
    const rule = CATALOGUE.get(code);
    if (!rule) {
      throw new UserError(`There is no rule "${code}" to ignore.`, {
        hint: `${didYouMean(code, CATALOGUE.keys())}"thermanager validate --rules" lists them.`,
      });
    }
    if (rule.stopsLoading) {
      throw new UserError(`${code} cannot be ignored, because a config with it does not load.`, {
        hint: 'Take it out of --ignore, and correct the config.',
      });
    }
  }
  return new Set(codes);
}
