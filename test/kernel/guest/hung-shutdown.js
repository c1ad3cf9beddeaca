// Halts a machine on which something never stops, after busybox's init has stopped the daemon.
import { execFileSync, spawn } from 'node:child_process';
import { appendFileSync, copyFileSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { showKernelLog } from './machine.js';

showKernelLog();
appendFileSync('/etc/inittab', '::shutdown:/bin/sh /project/test/kernel/guest/hang.sh\n');
process.kill(1, 'SIGHUP');
symlinkSync('/bin/node', '/bin/thermanager');
copyFileSync('/project/test/kernel/guest/lab.xml', '/etc/thermanager.xml');
execFileSync('chmod', ['go-w', '/etc', '/etc/thermanager.xml']);
execFileSync('insmod', ['/thermlab.ko', 'temp=112000']);
spawn('thermanager', ['/project/bin/run.js', 'run', '--halt-deadline', '12s'], { stdio: 'inherit' });
await sleep(120_000);
throw new Error('The guest is still up.');
