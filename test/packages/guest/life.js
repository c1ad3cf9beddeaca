// The life of the thermanagerd package under systemd, from its install to its purge.
import { exec } from 'node:child_process';
import { existsSync, openSync, readFileSync, readSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import {
  read,
  report,
  setTemperature,
  settingFiles,
  settings,
  settingsOnce,
  until,
  write,
} from '../../kernel/guest/machine.js';

const CONFIG = '/etc/thermanager.xml';
const POLICY = '/usr/sbin/policy-rc.d';
const LAB = read('/project/test/kernel/guest/lab.xml');
const COOLING = { cap: 1000000, duty: 200, mode: 1, state: 1 };

/** Resolves to the output, and rejects if the command fails. */
function sh(command) {
  return new Promise((resolve, reject) =>
    exec(`exec 2>&1; ${command}`, (error, output) => (error ? reject(new Error(command + output)) : resolve(output))),
  );
}

/** The unit and the hardware, as they are now. */
async function look() {
  const lines = await sh('systemctl show thermanager -p ActiveState,MainPID,UnitFileState,ConditionResult');
  const unit = Object.fromEntries(lines.match(/.+/g).map((line) => line.split('=')));
  const program = unit.MainPID === '0' ? undefined : programOf(unit.MainPID);
  return { ...unit, program, settings: settings() };
}

function programOf(pid) {
  if (read(`/proc/${pid}/cmdline`).includes('node')) return 'node';
  return String(readFileSync(`/proc/${pid}/exe`).subarray(-8)) === 'upgraded' ? 'upgraded' : 'first';
}

// Under emulation it is slow to find and open these for each look. A read from the start of one asks its driver anew.
const descriptors = Object.entries(settingFiles()).map(([name, path]) => [name, openSync(path, 'r')]);
const buffer = Buffer.alloc(32);
const valueIn = (descriptor) => Number(buffer.toString('latin1', 0, readSync(descriptor, buffer, 0, buffer.length, 0)));
const glance = () => JSON.stringify(Object.fromEntries(descriptors.map(([name, each]) => [name, valueIn(each)])));

/** Runs a command, and notes each distinct setting that the hardware has meanwhile. */
async function watch(command) {
  const seen = new Set([glance()]);
  const timer = setInterval(() => seen.add(glance()), 40);
  const output = await sh(command).finally(() => clearInterval(timer));
  return { output, seen: [...seen].map((each) => JSON.parse(each)), ...(await look()) };
}

const forbidServices = () => writeFileSync(POLICY, '#!/bin/sh\nexit 101\n', { mode: 0o755 });

await report('install', async () => {
  setTemperature(80000);
  return watch('dpkg -i /debs/thermanagerd.deb && systemctl start thermanager');
});

await report('config', async () => {
  write(CONFIG, LAB);
  write('/etc/default/thermanager', 'THERMANAGER_OPTIONS="--metrics-file /run/thermanager/lab.prom"\n');
  await sh('systemctl start thermanagerd');
  await settingsOnce(COOLING);
  await until(() => existsSync('/run/thermanager/lab.prom'));
  const unit = await look();
  // The exec resource writes into the service's own /tmp.
  await until(() => read(`/proc/${unit.MainPID}/root/tmp/note`) === 'hot');
  return { ...unit, log: await sh('journalctl -t thermanager -o cat') };
});

await report('upgrade', async () => {
  // Between the clear and the trigger, only a daemon that knows the past keeps cooling.
  setTemperature(72000);
  const upgrade = await watch('dpkg -i /debs/upgrade.deb');
  await until(() => JSON.parse(read('/run/thermanager/status.json')).pid === Number(upgrade.MainPID));
  const { controls } = JSON.parse(read('/run/thermanager/status.json'));
  const log = await sh('journalctl -t thermanager -o cat');
  return { ...upgrade, level: controls[0].level, log };
});

await report('crash', async () => {
  const { MainPID } = await look();
  process.kill(Number(MainPID), 'SIGKILL');
  await until(() => settings().mode === 2);
  await settingsOnce(COOLING);
  await sh('systemctl start thermanager');
  return look();
});

await report('upgrade with a broken config', async () => {
  write(CONFIG, '<thermanager>');
  return watch('dpkg -i /debs/thermanagerd.deb').finally(() => write(CONFIG, LAB));
});

await report('upgrade against policy', async () => {
  forbidServices();
  return watch('dpkg -i /debs/thermanagerd.deb');
});

await report('removal against policy', () => watch('dpkg --remove thermanagerd').finally(() => rmSync(POLICY)));

await report('npm unit', async () => {
  setTemperature(80000);
  symlinkSync('/project/bin/run.js', '/usr/local/bin/thermanager');
  await sh('systemctl enable --force --now /project/packaging/thermanager.service');
  await settingsOnce(COOLING);
  const before = (await look()).MainPID;
  return { before, ...(await watch('dpkg -i /debs/thermanagerd.deb && dpkg --purge thermanagerd')) };
});

await report('install with a config', async () => {
  await sh('systemctl disable --now thermanager && dpkg -i /debs/thermanagerd.deb');
  await settingsOnce(COOLING);
  return look();
});

await report('purge', async () => ({
  ...(await watch('dpkg --purge thermanagerd')),
  links: await sh('find /etc/systemd /var/lib/systemd -name "thermanager*"'),
  config: read(CONFIG) === LAB,
}));
