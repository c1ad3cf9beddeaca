// A process of its own that forces the power-off when an orderly shutdown hangs after it has stopped the daemon.
// `start SECONDS` leaves a copy running as `wait SECONDS`. Both find programs only on the PATH that `start` was given.
import { startChild } from '#runtime/children';
import { files } from '#runtime/files';
import { changeDirectory, environment, setTitle } from '#runtime/process';
import { onSignal } from '#runtime/signals';
import { forcePowerOff } from '../core/daemon/power-off.js';
import { orUndefined, UserError } from '../core/base/errors.js';
import { STDERR } from '../core/system/descriptors.js';
import { toBytes } from '../core/system/linux/bytes.js';
import { runProgram } from '../core/system/linux/programs.js';
import { backupTimerCommand } from '../core/system/platform.js';
import { pause } from '../core/system/time.js';

const SYSTEMD_TIME_LIMIT = 5;

/**
 * Every process of the daemon's service ends with it, so the timer needs a service of its own. Without the default
 * dependencies the shutdown neither stops that nor waits for it. A scope would keep the daemon's private mounts, and
 * with them /var, from being unmounted.
 */
const AS_SERVICE = [
  'systemd-run',
  '--unit=thermanager-power-off',
  '--description=Deadline of the thermal power-off',
  '--property=DefaultDependencies=no',
  '--property=CapabilityBoundingSet=CAP_SYS_BOOT',
  '--property=NoNewPrivileges=yes',
  '--property=OOMScoreAdjust=-900',
  ...(environment.PATH === undefined ? [] : [`--setenv=PATH=${environment.PATH}`]),
];

export async function runBackupTimer([mode, seconds]: string[]): Promise<void> {
  const deadline = Number(seconds);
  if (mode === 'start' && deadline > 0) return start(deadline);
  if (mode === 'wait' && deadline > 0) return wait(deadline);
  throw new UserError('this is part of "thermanager run", and not a command.');
}

async function start(deadline: number): Promise<void> {
  const command = backupTimerCommand(deadline, 'wait');
  const failure = await runProgram([...AS_SERVICE, ...command], SYSTEMD_TIME_LIMIT);
  if (failure !== undefined) (await startChild(command, environment, {})).abandon();
}

async function wait(deadline: number): Promise<void> {
  // systemd's last round of kills neither signals nor waits for a process of root whose name starts with "@". Other
  // init systems do signal it. It then ends like any other, or they would hold a healthy shutdown up to wait for it.
  setTitle('@thermanager-backup-timer');
  // It must not keep a file system from being unmounted.
  orUndefined(() => changeDirectory('/'));
  // By default this one opens Node's debugger, to any local user.
  onSignal('SIGUSR1', () => undefined);
  const tell = (message: string) => void orUndefined(() => files.write(STDERR, toBytes(`${message}\n`)));
  const keepAlive = setInterval(() => undefined, 60_000);
  await pause(deadline * 1000);
  await forcePowerOff(runProgram, deadline, tell);
  clearInterval(keepAlive);
}
