// What the scripts share that run under systemd.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { setTemperature, showKernelLog, write } from './machine.js';

export const run = (program, ...args) => spawnSync(program, args, { encoding: 'utf8' });
export const property = (name) => run('systemctl', 'show', 'thermanager', '--value', '-p', name).stdout.trim();
export const journal = (...filter) => run('journalctl', '-t', 'thermanager', '-o', 'cat', ...filter).stdout;

/** Starts the unit on a machine that is hot enough to halt, and on which something never stops after it. */
export async function haltWithHungShutdown() {
  const stopsAfterDaemon = ['-p', 'Before=thermanager.service', '-p', 'RemainAfterExit=yes'];
  const neverStops = ['-p', 'ExecStop=/bin/sh /project/test/kernel/guest/hang.sh', '-p', 'TimeoutStopSec=infinity'];
  execFileSync('systemd-run', ['--unit=stubborn', ...stopsAfterDaemon, ...neverStops, '/bin/true']);
  mkdirSync('/etc/default', { recursive: true });
  write('/etc/default/thermanager', 'THERMANAGER_OPTIONS="--halt-deadline 12s"');
  showKernelLog();
  setTemperature(112000);
  execFileSync('systemctl', ['start', 'thermanager']);
  await sleep(120_000);
  throw new Error('The guest is still up.');
}
