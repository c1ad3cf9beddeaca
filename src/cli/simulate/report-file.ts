import { accessSync, constants, fstatSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, UserError } from '../../core/errors.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import { renderReport, REPORT_START } from '../../ui/report/html.js';
import { startOf } from './subject.js';

function cannotWrite(file: string, cause: string, exitCode: 1 | 2): UserError {
  return new UserError(`Cannot write the report ${file}: ${cause}.`, { hint: 'Give --html another path.', exitCode });
}

function statsOf(file: string): Stats | undefined {
  try {
    return file === '-' ? fstatSync(process.stdin.fd) : statSync(file);
  } catch {
    return undefined;
  }
}

/** Before the run, which may be long. An earlier report is replaced, an input never. */
export function checkReportFile(file: string, inputs: string[], force: boolean): void {
  if (file === '-') throw cannotWrite(file, 'it needs a file of its own', 2);
  const existing = statsOf(file);
  if (existing?.isDirectory()) throw cannotWrite(file, 'it is a directory', 2);
  if (existing?.isFile()) {
    if (inputs.map(statsOf).some((input) => input?.dev === existing.dev && input.ino === existing.ino)) {
      throw cannotWrite(file, 'it is an input of this run', 2);
    }
    if (!force && existing.size > 0 && !startOf(file).startsWith(REPORT_START)) {
      throw new UserError(`${file} exists, and is not an earlier report.`, {
        hint: 'Give --html another path, or add --force to replace it.',
      });
    }
  }
  try {
    accessSync(existing ? file : dirname(file), constants.W_OK);
  } catch (error) {
    throw cannotWrite(file, causeOf(error), 2);
  }
}

export function writeReport(file: string, simulation: Simulation): void {
  const html = renderReport(simulation);
  try {
    writeFileSync(file, html);
  } catch (error) {
    throw cannotWrite(file, causeOf(error), 1);
  }
}
