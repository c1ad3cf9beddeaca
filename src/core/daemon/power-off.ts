import { causeOf } from '../base/errors.js';
import { backupTimerCommand, isAndroid, powerOffAtOnce } from '../system/platform.js';
import type { RunProgram } from '../system/programs.js';
import { now, within } from '../system/time.js';

type Tell = (message: string) => void;

/**
 * Each stage lists its equivalents under systemd, under other init systems and on Android. From 257 on, systemd
 * refuses even root while something inhibits the shutdown. `-i` skips that, and old versions know it too.
 */
const ORDERLY = [['systemctl', 'poweroff', '-i'], ['poweroff'], ['setprop', 'sys.powerctl', 'shutdown,thermal']];
const WITHOUT_STOPPING_SERVICES = [['systemctl', 'poweroff', '--force']];
const AT_ONCE = [
  ['systemctl', 'poweroff', '--force', '--force'],
  ['poweroff', '-f'],
  ['reboot', '-p'],
  // The others first write out the disks' caches, which hangs if a disk is what holds the shutdown up.
  ['poweroff', '-f', '-n'],
];

const COMMAND_TIME_LIMIT = 10;
const SECONDS_FOR_FORCED_STAGE = 10;
const BACKUP_TIMER_PATIENCE_MS = 2000;

export const POWER_OFF_PROGRAMS = [...new Set([...ORDERLY, ...AT_ONCE].map(([program]) => program!))];

/**
 * Asks for an orderly power-off, and forces one if the machine is still up `deadline` seconds later or the request
 * fails. The shutdown stops this process too, so a backup timer outside it keeps the same deadline.
 */
export async function powerOff(run: RunProgram, deadline: number, tell: Tell): Promise<void> {
  await within(BACKUP_TIMER_PATIENCE_MS, startBackupTimer(run, deadline, tell));
  const end = now() + deadline;
  if (await tryInTurn(ORDERLY, run, deadline, tell)) await sleepUntil(end);
  await forcePowerOff(run, deadline, tell);
}

/** What follows the deadline, in the daemon and in the backup timer alike. Asking twice does no harm. */
export async function forcePowerOff(run: RunProgram, deadline: number, tell: Tell): Promise<void> {
  const end = now() + SECONDS_FOR_FORCED_STAGE;
  if (await tryInTurn(WITHOUT_STOPPING_SERVICES, run, deadline, tell)) await sleepUntil(end);
  // A machine that is still up gets every command there is.
  for (const command of AT_ONCE) await tryInTurn([command], run, deadline, tell);
  if (isAndroid()) askKernel(tell);
}

/** On Android every program only asks init, and SELinux may forbid them all. Sony's daemon makes this same call. */
function askKernel(tell: Tell): void {
  tell('Powering off: the reboot system call');
  try {
    powerOffAtOnce();
  } catch (error) {
    tell(`The reboot system call failed: ${causeOf(error)}.`);
  }
}

async function startBackupTimer(run: RunProgram, deadline: number, tell: Tell): Promise<void> {
  const failure = await run(backupTimerCommand(deadline), COMMAND_TIME_LIMIT);
  if (failure === undefined) return;
  tell(
    `Cannot start the backup timer: ${failure}. A shutdown that hangs after stopping the daemon will not be forced.`,
  );
}

/** Resolves to whether one of them succeeded. */
async function tryInTurn(commands: string[][], run: RunProgram, deadline: number, tell: Tell): Promise<boolean> {
  for (const command of commands) {
    tell(`Powering off: ${command.join(' ')}`);
    const failure = await run(command, Math.min(COMMAND_TIME_LIMIT, deadline));
    if (failure === undefined) return true;
    tell(`"${command.join(' ')}" failed: ${failure}.`);
  }
  return false;
}

/** Does not keep a stopped daemon's process alive. */
function sleepUntil(time: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, Math.max(0, time - now()) * 1000).unref());
}
