// A process of its own that forces the power-off when an orderly shutdown hangs after it has stopped the daemon.
// `start SECONDS` leaves a copy running as `wait SECONDS`. It finds programs only on the PATH that it inherits.
import { spawn } from 'node:child_process';
import { forcePowerOff } from './core/daemon/power-off.js';
import { runProgram } from './core/system/node/programs.js';

/**
 * systemd's last round of kills neither signals nor waits for a process of root whose name starts with "@". Other init
 * systems do signal it. It then ends like any other, since they would hold a healthy shutdown up to wait for it.
 */
const PROCESS_NAME = '@thermanager-backup-timer';

function start(script: string, deadline: number): void {
  const options = { argv0: PROCESS_NAME, cwd: '/', detached: true, stdio: 'ignore' } as const;
  spawn(process.execPath, [script, 'wait', String(deadline)], options).unref();
}

function wait(deadline: number): void {
  // By default this one opens Node's debugger, to any local user.
  process.on('SIGUSR1', () => undefined);
  const keepAlive = setInterval(() => undefined, 60_000);
  const force = () => void forcePowerOff(runProgram, deadline, () => undefined).then(() => clearInterval(keepAlive));
  setTimeout(force, deadline * 1000);
}

const [, script = '', mode, seconds] = process.argv;
const deadline = Number(seconds);
if (mode === 'start' && deadline >= 0) start(script, deadline);
else if (mode === 'wait' && deadline >= 0) wait(deadline);
else {
  console.error('Error: this is part of "thermanager run", and not a command.');
  process.exitCode = 2;
}
