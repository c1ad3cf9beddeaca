import { Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { RESTORE_FLAGS } from '../cli/flag-specs.js';
import { rootFlag } from '../cli/flags.js';
import { runRestore } from '../cli/run-restore.js';

export default class Restore extends BaseCommand {
  static override summary = 'Put back the settings that a crashed daemon left changed.';
  static override description = `Before the daemon changes a setting, it saves the original in /run/thermanager, or on Android in /dev/thermanager. If the daemon crashes or is killed, this command writes the originals back. It needs no config, and has nothing to do after a clean stop.

It also ends a temperature that a killed drill was faking, even while the daemon runs.`;
  static override examples = [
    { description: 'Restore this machine:', command: 'sudo thermanager restore' },
    { description: 'Restore a copy of /sys:', command: 'thermanager restore --root ./tree' },
  ];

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
