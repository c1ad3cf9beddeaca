import { Command } from '@oclif/core';
import { causeOf, errorCode } from '../core/base/errors.js';
import { errorColours, printable, toJson } from '../ui/terminal.js';

/** Results go to stdout and notices to stderr. Errors pass up to `main`, which prints them. */
export abstract class BaseCommand extends Command {
  override init(): Promise<void> {
    process.stdout.removeAllListeners('error').on('error', (error: Error) => this.onOutputError(error));
    process.stderr.on('error', () => undefined);
    return Promise.resolve();
  }

  /** A closed pipe ends a command quietly. */
  protected onOutputError(error: Error): void {
    if (errorCode(error) === 'EPIPE') process.exit();
    process.stderr.write(`Error: cannot write the output: ${causeOf(error)}\n`);
    process.exit(1);
  }

  protected print(text: string): void {
    process.stdout.write(`${text}\n`);
  }

  protected printJson(value: unknown): void {
    this.print(toJson(value, 2));
  }

  /** Each text is one line, whatever the names in it hold. */
  protected notice(...lines: string[]): void {
    process.stderr.write(`${errorColours.dim(lines.map(printable).join('\n'))}\n`);
  }

  protected override catch(error: Error): Promise<never> {
    return Promise.reject(error);
  }
}
