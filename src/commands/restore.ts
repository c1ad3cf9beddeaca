import { Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { RESTORE_FLAGS } from '../cli/flag-specs.js';
import { rootFlag } from '../cli/flags.js';
import { runRestore } from '../cli/run-restore.js';

export default class Restore extends BaseCommand {
  static override summary = 'Hand back the settings that a killed or crashed daemon left changed.';
  static override description =
    'The daemon records each original setting in /run/thermanager (on Android, /dev/thermanager) before it first writes it. ' +
    'This command needs no config, and does nothing after a clean stop. ' +
    'It also ends the temperature that a killed drill left emulated, even beside a running daemon.';
  static override examples = ['sudo thermanager restore', 'thermanager restore --root ./tree'];

  static override flags = {
    root: rootFlag,
    force: Flags.boolean(RESTORE_FLAGS.force),
    'keep-votes': Flags.boolean(RESTORE_FLAGS['keep-votes']),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Restore);
    process.exitCode = await runRestore(flags, {
      print: (text) => this.print(text),
      notice: (text) => this.notice(text),
    });
  }
}
