// thermanagerd's own unit. The tests of its package start it, upgrade it, crash it and stop it.
import { copyFileSync, mkdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { read, report, setTemperature, settingsOnce, until, write } from './machine.js';
import { haltWithHungShutdown, journal, property, run } from './systemd.js';

const CONFIG = '/etc/thermanager.xml';
const UNIT = '/etc/systemd/system/thermanager.service';
const WATCHDOG_SECONDS = 6;

copyFileSync('/project/packaging/thermanagerd/thermanager.service', UNIT);
write(UNIT, read(UNIT).replaceAll(/\/usr\/s?bin\/thermanagerd/g, '/usr/local/bin/thermanagerd'));
mkdirSync(`${UNIT}.d`);
write(`${UNIT}.d/sooner.conf`, `[Service]\nWatchdogSec=${WATCHDOG_SECONDS}`);

await report('reload', async () => {
  setTemperature(80000);
  const started = run('systemctl', 'start', 'thermanager');
  if (started.status !== 0) throw new Error(started.stderr + journal());
  const pid = property('MainPID');
  write(CONFIG, read(CONFIG).replace('>200<', '>210<'));
  const { status } = run('systemctl', 'reload', 'thermanager');
  const settings = await settingsOnce({ duty: 210 });
  return { status, settings, samePid: pid === property('MainPID'), notices: journal('-p', 'notice') };
});

await report('watchdog', async () => {
  await sleep(1000 * (WATCHDOG_SECONDS + 1));
  const restartsWhileWell = Number(property('NRestarts'));
  process.kill(Number(property('MainPID')), 'SIGSTOP');
  await until(() => property('NRestarts') === '1' && property('ActiveState') === 'active');
  return { restartsWhileWell, settings: await settingsOnce({ duty: 210, cap: 1000000 }) };
});

run('systemctl', 'stop', 'thermanager');
await haltWithHungShutdown();
