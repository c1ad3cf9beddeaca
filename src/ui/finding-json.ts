import type { FileReport } from '../core/lint/validate.js';

/** The shape of `validate --json`. */
export function jsonReport(reports: FileReport[]) {
  return {
    files: reports.map(({ file, ok, findings, error }) => ({
      file,
      ok,
      findings: findings.map(({ code, severity, line, column, message, hint }) => ({
        code,
        severity,
        line,
        column,
        message,
        hint,
      })),
      ...(error && { error: error.message }),
    })),
  };
}
