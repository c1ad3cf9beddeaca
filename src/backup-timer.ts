// A process of its own that forces the power-off when an orderly shutdown hangs after it has stopped the daemon.
// `start SECONDS` leaves a copy running as `wait SECONDS`. Both find programs only on the PATH that `start` was given.
import { spawn } from 'node:child_process';
import { writeSync } from 'node:fs';
import { forcePowerOff } from './core/daemon/power-off.js';
import { orUndefined } from './core/errors.js';
import { runProgram } from './core/system/node/programs.js';

const STDERR = 2;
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
  ...(process.env.PATH === undefined ? [] : [`--setenv=PATH=${process.env.PATH}`]),
];

async function start(script: string, deadline: number): Promise<void> {
  const args = [script, 'wait', String(deadline)];
  const failure = await runProgram([...AS_SERVICE, process.execPath, ...args], SYSTEMD_TIME_LIMIT);
  if (failure !== undefined) spawn(process.execPath, args, { cwd: '/', detached: true, stdio: 'ignore' }).unref();
}

function wait(deadline: number): void {
  // systemd's last round of kills neither signals nor waits for a process of root whose name starts with "@". Other
  // init systems do signal it. It then ends like any other, or they would hold a healthy shutdown up to wait for it.
  process.title = '@thermanager-backup-timer';
  // By default this one opens Node's debugger, to any local user.
  process.on('SIGUSR1', () => undefined);
  const tell = (message: string) => void orUndefined(() => writeSync(STDERR, `${message}\n`));
  const keepAlive = setInterval(() => undefined, 60_000);
  const force = () => void forcePowerOff(runProgram, deadline, tell).then(() => clearInterval(keepAlive));
  setTimeout(force, deadline * 1000);
}

const [, script = '', mode, seconds] = process.argv;
const deadline = Number(seconds);
if (mode === 'start' && deadline > 0) void start(script, deadline);
else if (mode === 'wait' && deadline > 0) wait(deadline);
else {
  console.error('Error: this is part of "thermanager run", and not a command.');
  process.exitCode = 2;
}
