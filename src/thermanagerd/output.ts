import { causeOf, errorCode } from '../core/base/errors.js';
import { STDOUT } from '../core/system/descriptors.js';
import { writeAll, writeErrors } from '../core/system/quickjs/process.js';
import { errorColours, printableLines } from '../ui/terminal.js';

let hasFailed = false;

/** A result, on stdout. A failure never cuts the command short, since it may be handing hardware back. */
export function print(text: string): void {
  try {
    writeAll(STDOUT, `${text}\n`);
  } catch (error) {
    if (errorCode(error) === 'EPIPE' || hasFailed) return;
    hasFailed = true;
    writeErrors(`Error: cannot write the output: ${causeOf(error)}\n`);
  }
}

export function wasAllPrinted(): boolean {
  return !hasFailed;
}

export function notice(text: string): void {
  writeErrors(`${errorColours.dim(printableLines(text))}\n`);
}
