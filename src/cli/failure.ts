import { environment, writeErrors } from '#runtime/process';
import { UserError } from '../core/base/errors.js';
import { toLogcat } from '../core/system/linux/logcat.js';
import { errorColours, printable, printableLines } from '../ui/terminal.js';

/** Prints an error without a stack trace, and returns the exit code. */
export function reportFailure(error: unknown, command: string | undefined): number {
  if (error instanceof UserError) {
    print(error.message, error.hint);
    return error.exitCode;
  }
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Error && 'oclif' in error) {
    const usage = message.replace(/\s*See more help with --help/, '').replace(/^Parsing (\S+) \s*/, '$1: ');
    print(usage, `See "thermanager ${command ?? ''} --help".`);
    return 2;
  }
  print(message, 'This is unexpected. THERMANAGER_DEBUG=1 shows where it happened.');
  if (environment.THERMANAGER_DEBUG && error instanceof Error) writeErrors(`${error.stack}\n`);
  return 1;
}

function print(message: string, hint: string | undefined): void {
  const next =
    hint === undefined
      ? ''
      : hint
          .split('\n')
          .map((line) => `  ${printable(line)}\n`)
          .join('');
  toLogcat('error', `${printableLines(message)}\n${next}`);
  writeErrors(`${errorColours.red.bold('Error:')} ${printableLines(message)}\n${next}`);
}
