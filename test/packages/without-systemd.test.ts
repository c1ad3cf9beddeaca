import { existsSync, lstatSync, readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { boardConfig, CAP, DUTY, MODE } from '../support/board.js';
import { eventually } from '../support/cli.js';
import { startChroot } from './chroot.js';
import { dpkgStatus, VERSION } from './debs.js';

const CONFIG = { 'etc/thermanager.xml': boardConfig() };
const ENABLED = 'etc/systemd/system/multi-user.target.wants/thermanager.service';
const NPM_UNIT = '/usr/local/lib/node_modules/thermanager/packaging/thermanager.service';
const COOLING = { cap: '1200000', duty: '255', mode: '1' };
const HANDED_BACK = { cap: '2000000', duty: '77', mode: '5' };

const settingsOf = (machine) => ({ cap: machine.read(CAP), duty: machine.read(DUTY), mode: machine.read(MODE) });
const has = (machine, path) => lstatSync(machine.path(path), { throwIfNoEntry: false }) !== undefined;
const isAlive = (machine, pid) => machine.sh(`grep -q '^State:.[^Z]' /proc/${pid}/status`).status === 0;

async function startByHand(machine, command = 'thermanagerd') {
  const pid = Number(machine.must(`${command} >/tmp/log 2>&1 & echo $!`));
  await eventually(() => expect(settingsOf(machine)).toEqual(COOLING));
  return pid;
}

async function crash(machine, pid) {
  machine.must(`kill -KILL ${pid}`);
  await eventually(() => expect(isAlive(machine, pid)).toBe(false));
  expect(settingsOf(machine)).toEqual(COOLING);
}

async function withInstalled(debs, files = CONFIG) {
  const machine = await startChroot(files);
  machine.must(`dpkg -i ${debs}`);
  return machine;
}

test('an install without a config says what to do next, and a purge leaves nothing', async () => {
  const machine = await startChroot();
  expect(machine.must('dpkg -i thermanagerd.deb')).toMatch(/Nothing runs until there is a config/);
  expect(machine.must('thermanagerd --version')).toContain(VERSION);
  expect(readlinkSync(machine.path(ENABLED))).toMatch(/lib\/systemd\/system\/thermanager.service$/);
  expect(machine.must('dpkg --verify thermanagerd')).toBe('');
  expect(machine.must('dpkg --purge thermanagerd')).not.toMatch(/thermanagerd: /);
  const leftOver = [ENABLED, 'run/thermanager', 'usr/sbin/thermanagerd', 'usr/share/thermanagerd'];
  expect(leftOver.filter((path) => has(machine, path))).toEqual([]);
});

test('an upgrade does not enable a unit that was disabled', async () => {
  const machine = await withInstalled('thermanagerd.deb');
  machine.must(`rm ${ENABLED} && dpkg -i upgrade.deb`);
  expect(has(machine, ENABLED)).toBe(false);
});

test('a daemon that was started by hand cools on through an upgrade, and a removal stops it', async () => {
  const machine = await withInstalled('thermanagerd.deb');
  const pid = await startByHand(machine);
  expect(machine.must('dpkg -i upgrade.deb')).toContain(`Process ${pid} drives the hardware, and keeps running`);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([true, COOLING]);
  expect(machine.must('dpkg --remove thermanagerd')).toContain(`Stopping process ${pid}`);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([false, HANDED_BACK]);
});

// dpkg runs no prerm for a package that is only unpacked.
test.each([
  ['thermanagerd', 'thermanagerd'],
  ['thermanager', 'thermanager run'],
])('removing %s after an upgrade that was cut short hands back', async (name, command) => {
  const machine = await withInstalled(`${name}.deb`);
  const pid = await startByHand(machine, command);
  machine.must(`dpkg --unpack ${name}.deb && dpkg --remove ${name}`);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([false, HANDED_BACK]);
});

test('such a removal warns if a crash has left settings, which no program is there to restore', async () => {
  const machine = await withInstalled('thermanagerd.deb');
  await crash(machine, await startByHand(machine));
  const output = machine.must('dpkg --unpack upgrade.deb && dpkg --remove thermanagerd');
  expect(output).toMatch(/not all of the hardware is handed back/);
});

test('a removal hands back for a daemon that is suspended', async () => {
  const machine = await withInstalled('thermanagerd.deb');
  const pid = await startByHand(machine);
  machine.must(`kill -STOP ${pid} && dpkg --remove thermanagerd`);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([false, HANDED_BACK]);
});

test.each(['--remove', '--purge'])('dpkg %s hands back after a crash, whatever policy-rc.d says', async (action) => {
  const own = { ...CONFIG, 'etc/default/thermanager': 'THERMANAGER_OPTIONS=-q' };
  const machine = await withInstalled('thermanagerd.deb', { ...own, 'usr/sbin/policy-rc.d': '#!/bin/sh\nexit 101\n' });
  await crash(machine, await startByHand(machine));
  expect(machine.must(`dpkg ${action} thermanagerd`)).toMatch(/Restored fan to mode 5, duty 77/);
  expect(settingsOf(machine)).toEqual(HANDED_BACK);
  for (const [file, text] of Object.entries(own)) expect(machine.read(file)).toBe(text);
});

test("a dead daemon's claim does not get another process of that number killed", async () => {
  const machine = await withInstalled('thermanagerd.deb');
  const pid = Number(machine.must('thermanagerd --dry-run >/tmp/log 2>&1 & echo $!'));
  machine.write(`run/thermanager/lock-${pid}-1`, '');
  machine.must('dpkg --remove thermanagerd');
  expect(isAlive(machine, pid)).toBe(true);
});

test('a device that has gone is warned of, and blocks neither the rest nor the removal', async () => {
  const machine = await withInstalled('thermanagerd.deb');
  await crash(machine, await startByHand(machine));
  const output = machine.must('rm -r /sys/class/hwmon/hwmon0 && dpkg --remove thermanagerd');
  expect(output).toMatch(/Cannot restore fan[^]*not all of the hardware is handed back/);
  expect([machine.read(CAP), has(machine, 'usr/sbin/thermanagerd')]).toEqual([HANDED_BACK.cap, false]);
});

test("the npm package's unit stays enabled through an install and a purge", async () => {
  const links = { 'etc/systemd/system/thermanager.service': { link: NPM_UNIT }, [ENABLED]: { link: NPM_UNIT } };
  const machine = await startChroot({ ...CONFIG, ...links, [NPM_UNIT]: 'ExecStart=/usr/bin/env thermanager run' });
  expect(machine.must('dpkg -i thermanagerd.deb')).toMatch(/hides this package's unit, and stays in charge/);
  machine.must('dpkg --purge thermanagerd');
  for (const link of Object.keys(links)) expect(readlinkSync(machine.path(link))).toBe(NPM_UNIT);
});

test("the npm package's unit stays enabled through a purge if it came later", async () => {
  const machine = await withInstalled('thermanagerd.deb');
  machine.must(`ln -sf ${NPM_UNIT} /${ENABLED} && ln -s ${NPM_UNIT} /etc/systemd/system && dpkg --purge thermanagerd`);
  expect(readlinkSync(machine.path(ENABLED))).toBe(NPM_UNIT);
});

test('with both installed, the toolkit sees the daemon, and can be removed from under it', async () => {
  const machine = await withInstalled('thermanager.deb thermanagerd.deb');
  const pid = await startByHand(machine);
  await eventually(() => expect(machine.must('thermanager status')).toMatch(new RegExp(`\\b${pid}\\b`)));
  expect(machine.must('thermonitor --count 1')).toMatch(/\b80(000)?\b/);
  const examples = '/usr/share/doc/thermanager/examples';
  machine.must(`thermanager simulate ${examples}/raspberry-pi-trace.csv -c ${examples}/raspberry-pi.xml --html /tmp/r`);
  expect(machine.read('tmp/r')).toContain('uPlot');

  expect(machine.must('dpkg --purge thermanager')).toContain(`Process ${pid} is not this package's`);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([true, COOLING]);
  expect(existsSync(machine.path('usr/share/thermanager'))).toBe(false);
});

test('"thermanager run" outlives the removal of thermanagerd, and hands back at that of the toolkit', async () => {
  const machine = await withInstalled('thermanager.deb thermanagerd.deb');
  const pid = await startByHand(machine, 'thermanager run');
  machine.must('dpkg --remove thermanagerd');
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([true, COOLING]);
  machine.must('dpkg --remove thermanager');
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([false, HANDED_BACK]);
});

test("removing the toolkit hands back after its daemon's crash", async () => {
  const machine = await withInstalled('thermanager.deb');
  await crash(machine, await startByHand(machine, 'thermanager run'));
  machine.must('dpkg --remove thermanager');
  expect(settingsOf(machine)).toEqual(HANDED_BACK);
});

test("the toolkit refuses Debian 12's Node 18, which thermanagerd does not care about", async () => {
  const machine = await startChroot({ 'var/lib/dpkg/status': dpkgStatus('18.20.4') });
  expect(machine.sh('dpkg -i thermanager.deb')).toEqual({ status: 1, output: expect.stringMatching(/nodejs \(>= 20/) });
  machine.must('dpkg -i thermanagerd.deb');
});

test('the toolkit does not write over an install by npm', async () => {
  const link = '../lib/node_modules/thermanager/bin/run.js';
  const machine = await startChroot({ 'usr/bin/thermanager': { link } });
  expect(machine.sh('dpkg -i thermanager.deb')).toEqual({ status: 1, output: expect.stringMatching(/npm uninstall/) });
  expect(readlinkSync(machine.path('usr/bin/thermanager'))).toBe(link);
});

test('filling an image with dpkg --root leaves the daemon of the machine that does it alone', async () => {
  const image = { 'image/var/lib/dpkg/status': dpkgStatus(), 'image/var/lib/dpkg/info/format': '1\n' };
  const machine = await withInstalled('thermanagerd.deb', { ...CONFIG, ...image });
  const pid = await startByHand(machine);
  const dpkg = 'dpkg --root=/image --force-script-chrootless --log=/dev/null';
  machine.must(`${dpkg} -i thermanagerd.deb`);
  expect(has(machine, `image/${ENABLED}`)).toBe(true);
  machine.must(`${dpkg} --purge thermanagerd`);
  expect([has(machine, `image/${ENABLED}`), has(machine, ENABLED)]).toEqual([false, true]);
  expect([isAlive(machine, pid), settingsOf(machine)]).toEqual([true, COOLING]);
});
