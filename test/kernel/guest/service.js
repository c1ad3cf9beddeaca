import { mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { CAP, read, report, setTemperature, settings, settingsOnce, showKernelLog, until, write } from './machine.js';
import { journal, property, run } from './systemd.js';

const CONFIG = '/etc/thermanager.xml';

// SIGWINCH makes the daemon's loop stick, so that no signal's listener can run.
write('/etc/stick.cjs', `process.on('SIGWINCH', () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));`);
mkdirSync('/etc/default');
// The deadline is long enough for an emulated machine's healthy shutdown.
write('/etc/default/thermanager', 'NODE_OPTIONS="-r /etc/stick.cjs"\nTHERMANAGER_OPTIONS="--halt-deadline 5min"\n');

await report('install', async () => {
  const { status, stderr } = run('systemctl', 'enable', '--now', '/project/packaging/thermanager.service');
  if (status !== 0) throw new Error(stderr + journal());
  setTemperature(80000);
  const hot = await settingsOnce({ cap: 1000000, duty: 200, state: 1 });
  await until(() => journal().includes('level 0 -> 1'));
  return { state: property('ActiveState'), hot, notices: journal('-p', 'notice'), log: journal() };
});

const startedAt = Date.now();

await report('reload', async () => {
  const pid = property('MainPID');
  write(CONFIG, read(CONFIG).replace('>200<', '>210<'));
  const { status } = run('systemctl', 'reload', 'thermanager');
  return { status, settings: await settingsOnce({ duty: 210 }), samePid: pid === property('MainPID') };
});

await report('watchdog', async () => {
  await sleep(Math.max(0, startedAt + 25_000 - Date.now()));
  const restartsWhileWell = Number(property('NRestarts'));
  process.kill(Number(property('MainPID')), 'SIGWINCH');
  await until(() => property('NRestarts') === '1' && property('ActiveState') === 'active');
  return { restartsWhileWell, settings: await settingsOnce({ duty: 210, cap: 1000000 }), log: journal() };
});

await report('abort', async () => {
  process.kill(Number(property('MainPID')), 'SIGABRT');
  await until(() => property('NRestarts') === '2' && property('ActiveState') === 'active');
  return { settings: await settingsOnce({ duty: 210, cap: 1000000 }), log: journal() };
});

await report('stop', async () => {
  run('systemctl', 'stop', 'thermanager');
  return { result: property('Result'), settings: settings() };
});

// Its own stop comes after the daemon's and after "restore", so it sees the cap that the machine goes down with.
const witness = ['--unit=witness', '-p', 'Before=thermanager.service', '-p', 'RemainAfterExit=yes'];
const tell = `ExecStop=/bin/sh -c 'echo CAP AT POWER-OFF $$(cat ${CAP}) >/dev/console'`;
run('systemd-run', ...witness, '-p', tell, '/bin/true');
// Nothing stops this one until the final round of kills, so it sees what that round spares.
const countTimers = `grep -la '^@thermanager' /proc/[0-9]*/cmdline | wc -l`;
write(
  '/etc/last-witness',
  `last() { sleep 2; echo "TIMERS AFTER THE KILLS: $(${countTimers})" >/dev/console; exit; }
trap last TERM
sleep 1d & wait`,
);
run('systemd-run', '-p', 'DefaultDependencies=no', '/bin/sh', '/etc/last-witness');
showKernelLog();
setTemperature(112000);
console.log('HALT EXPECTED');
run('systemctl', 'start', 'thermanager');
await sleep(120_000);
throw new Error('The guest is still up.');
