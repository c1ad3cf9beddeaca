import { UserError } from '../base/errors.js';
import { readSource } from '../config/file.js';
import type { Finding } from '../config/finding.js';
import type { Config } from '../config/types.js';
import { loadSource } from '../lint/load.js';
import { validateSource } from '../lint/validate.js';
import type { Sysfs } from '../system/sysfs.js';
import { DISK_NOT_READ } from './spared-disks.js';

export interface CheckedConfig {
  file: string;
  /** `null` if the file cannot be read, and then `error` says why. */
  text: string | null;
  error: string | null;
  loads: boolean;
  findings: Omit<Finding, 'mistake' | 'causes'>[];
}

/** What `validate --live` finds, without running a program. It gives the `config` too, if that loads. */
export async function checkConfig(file: string, sysfs: Sysfs): Promise<{ checked: CheckedConfig; config?: Config }> {
  const source = orUserError(() => readSource(file));
  if (source instanceof UserError)
    return { checked: { file, text: null, error: source.message, loads: false, findings: [] } };

  const loaded = orUserError(() => loadSource(source));
  const config = loaded instanceof UserError ? undefined : loaded.config;
  const findings = (await validateSource(source, { sysfs })).findings
    .filter(({ message }) => !message.includes(DISK_NOT_READ))
    .map(({ code, severity, line, column, message, hint }) => ({ code, severity, line, column, message, hint }));
  return { checked: { file, text: source.text, error: null, loads: config !== undefined, findings }, config };
}

function orUserError<Result>(attempt: () => Result): Result | UserError {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}
