import type { RestoredDrills } from '../core/daemon/drills/restore-drills.js';
import type { HandBackHost } from '../core/daemon/host.js';
import { restoreAfterCrash, restoreAfterDrill } from '../core/daemon/hand-back/restore.js';
import { UserError } from '../core/base/errors.js';
import { logcatDrained, toLogcat, useLogcatOf } from '../core/system/linux/logcat.js';
import { runProgram } from '../core/system/linux/programs.js';
import { RealStateDirectory } from '../core/system/linux/real-state-directory.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { finishDespiteSignals } from '../core/system/linux/signals.js';
import { oneLine } from '../core/text/one-line.js';
import { printable, printableLines } from '../ui/terminal.js';
import type { FlagValues, RESTORE_FLAGS } from './flag-specs.js';

type RestoreFlags = FlagValues<typeof RESTORE_FLAGS>;

interface Printer {
  print: (text: string) => void;
  notice: (text: string) => void;
}

/** Hands back what a daemon or a drill has left. Resolves to the exit code. */
export async function runRestore(flags: RestoreFlags, terminal: Printer): Promise<number> {
  finishDespiteSignals();
  useLogcatOf(flags.root);
  const printer = withLogcat(terminal);
  const sysfs = new RealSysfs(flags.root);
  const host = {
    sysfs,
    state: new RealStateDirectory(sysfs.root),
    runProgram: flags.root === undefined ? runProgram : undefined,
    log: (_: string, message: string | string[]) => printer.notice([message].flat().map(oneLine).join('\n')),
  };
  const drills = await restoreAfterDrill(host);
  reportDrills(drills, printer);
  if (drills.isAllThereIs) printer.print('The daemon is running, so its outputs stay with it.');
  else await restoreOutputs(host, flags, printer, drills.ended.length > 0);
  await logcatDrained();
  return drills.ended.some(({ failure }) => failure) ? 1 : 0;
}

function withLogcat({ print, notice }: Printer): Printer {
  return {
    print(text) {
      toLogcat('notice', text);
      print(text);
    },
    notice(text) {
      toLogcat('warning', printableLines(text));
      notice(text);
    },
  };
}

async function restoreOutputs(host: HandBackHost, flags: RestoreFlags, { print }: Printer, hadDrill: boolean) {
  const results = await restoreAfterCrash(host, flags.force ?? false, { keepVotes: flags['keep-votes'] });
  if (results === 'halting') {
    return print('A halt is under way, so the cooling stays. If the machine is to stay up, add --force.');
  }

  if (results.length === 0 && !hadDrill) print('Nothing to restore.');
  for (const { name, restored, failure } of results) {
    if (!failure)
      print(printable(restored === undefined ? `Left ${name} as it is.` : `Restored ${name} to ${restored}.`));
  }
  const failures = results.flatMap(({ name, failure }) => (failure ? `Cannot restore ${name}: ${failure}.` : []));
  if (failures.length > 0) {
    throw new UserError(failures.map(oneLine).join('\n'), {
      hint: 'The original settings stay on record. Try again as root, once the device is there.',
      exitCode: 1,
    });
  }
}

function reportDrills({ ended, wasClearedUp }: RestoredDrills, { print, notice }: Printer): void {
  if (wasClearedUp) print("The daemon has already ended a drill's emulation.");
  for (const { zone, failure } of ended) {
    if (failure) notice(`Cannot end the emulated temperature of ${zone}: ${failure}. Try again as root.`);
    else print(printable(`Ended the emulated temperature of ${zone}.`));
  }
}
