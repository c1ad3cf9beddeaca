import { accessSync, constants, lstatSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, UserError } from '../core/base/errors.js';
import { isSameFile } from '../core/system/linux/whole-files.js';

/** Whatever the umask, no other user may change a result: a daemon that runs as root may load it. */
const NEW_FILE = { flag: 'wx', mode: 0o644 };

/** The file that a command's work ends in. It is checked at once, so that a mistake does not cost the wait. */
export class ResultFile {
  /** `force` allows replacing an ordinary file, though never one of the `inputs`. `never` is for want of --force. */
  constructor(
    readonly path: string,
    private readonly force: boolean | 'never',
    inputs: string[],
    private readonly flag = '--output',
  ) {
    const existing = this.attempt(() => {
      accessSync(dirname(path), constants.W_OK);
      return lstatSync(path, { throwIfNoEntry: false });
    });
    if (!existing) return;
    const refuse = (problem: string, hint: string) =>
      new UserError(`${path} ${problem}, and was left as it is.`, { hint });
    const another = `Name another file with ${flag}`;
    if (inputs.some((input) => isSameFile(input, path))) throw refuse('is an input of this command', `${another}.`);
    if (!existing.isFile()) throw refuse('is not an ordinary file', `${another}.`);
    if (force === 'never') throw refuse('already exists', `${another}, or move it away.`);
    if (!force) throw refuse('already exists', `${another}, or replace it with --force.`);
  }

  write(content: string | Uint8Array): void {
    const { path } = this;
    if (this.force !== true) return this.attempt(() => writeFileSync(path, content, NEW_FILE));
    // The old file stays whole until the new one is.
    const draft = `${path}.${process.pid}.new`;
    try {
      this.attempt(() => {
        writeFileSync(draft, content, NEW_FILE);
        renameSync(draft, path);
      });
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new UserError(`Cannot write ${this.path}: ${causeOf(error)}.`, {
        hint: `Check the path and its permissions, or name another file with ${this.flag}.`,
      });
    }
  }
}
