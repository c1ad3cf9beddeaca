// Halts a machine on which something never stops, after the daemon has been stopped.
import { execFileSync, spawn } from 'node:child_process';
import { appendFileSync, copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { setTemperature, showKernelLog, write } from './machine.js';

const DEADLINE = '12s';
const HANG = `#!/bin/sh
trap '' TERM HUP
echo "STOP HANGS, DAEMONS LEFT: $(grep -laE 'thermanager.(run|/project)' /proc/[0-9]*/cmdline | wc -l)" >/dev/console
exec sleep 3600
`;

function haltUnderSystemd() {
  const stopsAfterDaemon = ['-p', 'Before=thermanager.service', '-p', 'RemainAfterExit=yes'];
  const neverStops = ['-p', 'ExecStop=/bin/sh /etc/hang', '-p', 'TimeoutStopSec=infinity'];
  execFileSync('systemd-run', ['--unit=stubborn', ...stopsAfterDaemon, ...neverStops, '/bin/true']);
  mkdirSync('/etc/default');
  write('/etc/default/thermanager', `THERMANAGER_OPTIONS="--halt-deadline ${DEADLINE}"`);
  setTemperature(112000);
  execFileSync('systemctl', ['enable', '--now', '/project/packaging/thermanager.service']);
}

function haltUnderBusybox() {
  appendFileSync('/etc/inittab', '::shutdown:/bin/sh /etc/hang\n');
  process.kill(1, 'SIGHUP');
  symlinkSync('/bin/node', '/bin/thermanager');
  copyFileSync('/project/test/kernel/guest/lab.xml', '/etc/thermanager.xml');
  execFileSync('chmod', ['go-w', '/etc', '/etc/thermanager.xml']);
  execFileSync('insmod', ['/thermlab.ko', 'temp=112000']);
  spawn('thermanager', ['/project/bin/run.js', 'run', '--halt-deadline', DEADLINE], { stdio: 'inherit' });
}

write('/etc/hang', HANG);
showKernelLog();
if (existsSync('/run/systemd/system')) haltUnderSystemd();
else haltUnderBusybox();
await sleep(120_000);
throw new Error('The guest is still up.');
