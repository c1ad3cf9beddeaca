import { Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { rootFlag } from '../cli/flags.js';
import { restoreAfterCrash, restoreAfterDrill } from '../core/daemon/hand-back/restore.js';
import type { RestoredDrills } from '../core/daemon/drills/restore-drills.js';
import { UserError } from '../core/errors.js';
import { runProgram } from '../core/system/node/programs.js';
import { RealStateDirectory } from '../core/system/node/real-state-directory.js';
import { RealSysfs } from '../core/system/node/real-sysfs.js';
import { finishDespiteSignals } from '../core/system/node/signals.js';
import { printable } from '../ui/terminal.js';

export default class Restore extends BaseCommand {
  static override summary = 'Hand back the settings that a killed or crashed daemon left changed.';
  static override description =
    'The daemon records each original setting in /run/thermanager before it first writes it. ' +
    'This command needs no config, and does nothing after a clean stop. ' +
    'It also ends the temperature that a killed drill left emulated, even beside a running daemon.';
  static override examples = ['sudo thermanager restore', 'thermanager restore --root ./tree'];

  static override flags = {
    root: rootFlag,
    force: Flags.boolean({ summary: 'Restore even though the daemon has asked for a power-off.' }),
    'keep-votes': Flags.boolean({
      summary: "Let the next start carry on from the crashed daemon's votes. For a service that restarts it.",
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Restore);
    finishDespiteSignals();
    const sysfs = new RealSysfs(flags.root);
    const host = {
      sysfs,
      state: new RealStateDirectory(sysfs.root),
      runProgram: flags.root === undefined ? runProgram : undefined,
      log: (_: string, text: string) => this.notice(text),
    };
    const drills = await restoreAfterDrill(host);
    this.reportDrills(drills);
    if (drills.isAllThereIs) return this.print('The daemon is running, so its outputs stay with it.');

    const results = await restoreAfterCrash(host, flags.force, { keepVotes: flags['keep-votes'] });
    if (results === 'halting') {
      return this.print('A halt is under way, so the cooling stays. If the machine is to stay up, add --force.');
    }

    if (results.length + drills.ended.length === 0) this.print('Nothing to restore.');
    for (const { name, restored, failure } of results) {
      if (!failure)
        this.print(printable(restored === undefined ? `Left ${name} as it is.` : `Restored ${name} to ${restored}.`));
    }
    const failures = results.flatMap(({ name, failure }) => (failure ? `Cannot restore ${name}: ${failure}.` : []));
    if (failures.length > 0) {
      throw new UserError(failures.join('\n'), {
        hint: 'The original settings stay on record. Try again as root, once the device is there.',
        exitCode: 1,
      });
    }
  }

  private reportDrills({ ended, wasClearedUp }: RestoredDrills): void {
    if (wasClearedUp) this.print("The daemon has already ended a drill's emulation.");
    for (const { zone, failure } of ended) {
      if (failure) {
        // The outputs are still to be handed back.
        this.notice(`Cannot end the emulated temperature of ${zone}: ${failure}. Try again as root.`);
        process.exitCode = 1;
      } else this.print(printable(`Ended the emulated temperature of ${zone}.`));
    }
  }
}
