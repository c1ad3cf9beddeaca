// The upgrades that go wrong, with a script in place of systemctl. with-systemd.test.ts has the real one.
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { boardConfig, MODE, TEMP } from '../support/board.js';
import { eventually } from '../support/cli.js';
import { startChroot } from './chroot.js';

/** Its restart uses up the file that skips `restore`, starts nothing, and succeeds, as when a condition is not met. */
const SYSTEMCTL = `#!/bin/sh
case "$1" in
  show) cat "/unit/\${3#--property=}" ;;
  restart) rm /run/thermanager/upgrading && echo inactive >/unit/ActiveState ;;
esac
`;

async function withService() {
  const machine = await startChroot({
    'etc/thermanager.xml': boardConfig().replace('delay="5"', 'delay="3000"'),
    'usr/bin/systemctl': SYSTEMCTL,
    'unit/LoadState': 'loaded',
    'unit/ActiveState': 'active',
  });
  machine.must('dpkg -i thermanagerd.deb && mkdir -p /run/systemd/system');
  machine.must('thermanagerd >/tmp/log 2>&1 & echo $! >/unit/MainPID');
  await eventually(() => expect(machine.read(MODE)).toBe('1'));
  const isAlive = () => machine.sh(`grep -q '^State:.[^Z]' /proc/$(cat /unit/MainPID)/status`).status === 0;
  return { ...machine, isAlive };
}

test('a halt that is counting down keeps its daemon, and so its deadline', async () => {
  const machine = await withService();
  machine.write(TEMP, 110000);
  await eventually(() => expect(JSON.parse(machine.read('run/thermanager/status.json')).haltArmed).toBe(true));
  expect(machine.must('dpkg -i upgrade.deb')).toMatch(/A halt is .*so the old daemon keeps running/);
  expect(machine.isAlive()).toBe(true);
});

test('a unit that was masked while it ran keeps its daemon', async () => {
  const machine = await withService();
  machine.write('unit/LoadState', 'masked');
  expect(machine.must('dpkg -i upgrade.deb')).toMatch(/masked.*so the old daemon keeps running/);
  expect(machine.isAlive()).toBe(true);
});

test('if systemd does not even try the new daemon, the upgrade hands back and says so', async () => {
  const machine = await withService();
  expect(machine.must('dpkg -i upgrade.deb')).toMatch(/the daemon did not start/);
  expect([machine.isAlive(), machine.read(MODE)]).toEqual([false, '5']);
  expect(existsSync(machine.path('run/thermanager/upgrading'))).toBe(false);
});
