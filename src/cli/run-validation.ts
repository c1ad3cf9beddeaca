// What `validate` and `thermanagerd check` have in common.
import { findConfig, wasMerelyFound } from '../core/config/file.js';
import { codesToIgnore, type FileReport, validateFile } from '../core/lint/validate.js';
import { captureProgram } from '../core/system/linux/capture-program.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { reportFailure } from './failure.js';
import type { CHECK_FLAGS, FlagValues } from './flag-specs.js';

type CheckFlags = FlagValues<typeof CHECK_FLAGS> & { ignore?: string[] };

/** Checks the files and that of `--config`, or else the one that it finds. Tells of those that cannot be read. */
export async function validateFiles(given: string[], flags: CheckFlags): Promise<FileReport[]> {
  const { strict, live, root } = flags;
  const ignore = codesToIgnore(flags.ignore ?? []);
  const sysfs = live || root !== undefined ? new RealSysfs(root) : undefined;
  const named = [...(flags.config === undefined ? [] : [flags.config]), ...given];
  const files = named.length > 0 ? named : [findConfig(undefined, { workingDirectory: true, root })];

  const reports: FileReport[] = [];
  for (const file of files) {
    const programs = { capture: captureProgram, wasMerelyFound: wasMerelyFound(file, named[0]) };
    const report = await validateFile(file, { strict, ignore, sysfs, programs });
    reports.push(report);
    if (report.error) reportFailure(report.error, 'validate');
  }
  return reports;
}

export function exitCodeOfReports(reports: FileReport[]): number {
  return reports.some(({ error }) => error) ? 2 : reports.every(({ ok }) => ok) ? 0 : 1;
}
