import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { chip } from '../support/hardware.js';
import { dmi, header, inputs, pstatePolicies } from '../support/machines.js';
import { followPage } from '../support/manual/follow.js';
import { PROGRAMS } from '../support/manual/programs.js';
import { installedService } from '../support/manual/systemd.js';

const CONFIG_FILE = '/etc/thermanager.xml';
const CPU = 'sys/class/hwmon/hwmon0/temp1_input';

const CONFIG = `<thermanager>
  <resources>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0"/>
    <resource name="fan" type="pwm" chip="nct6798" channel="pwm2" tach="fan2"/>
    <resource name="cap" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="power-off" type="halt"/>
  </resources>
  <control name="fan"><levels resource="fan" from="75" to="255" count="7"/></control>
  <control name="speed"><levels resource="cap" from="3600000" to="1800000" count="2"/></control>
  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>
  <governor sensor="cpu" type="curve" grace="1s">
    <point at="50000" level="0"/>
    <point at="80000" level="6"/>
    <actor control="fan"/>
  </governor>
  <configuration sensor="cpu">
    <threshold><mitigation name="speed" level="off"/><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="85000" clear="78000"><mitigation name="speed" level="1"/></threshold>
    <threshold trigger="98000" clear="90000"><mitigation name="speed" level="1"/><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
`;

const files = {
  ...installedService(),
  ...dmi('ASUS', 3),
  ...chip(0, 'coretemp', { ...inputs([['Package id 0', 45]]), temp1_crit: 100_000 }, 'platform/coretemp.0'),
  ...pstatePolicies(1, 'intel_pstate', 3_600_000, { related_cpus: '0 1 2 3' }),
  'etc/default/thermanager': 'THERMANAGER_OPTIONS="--interval 100"\n',
};

const statusFile = ({ machine }) => JSON.parse(machine.read('run/thermanager/status.json'));
const levelsOf = (session) => Object.fromEntries(statusFile(session).controls.map(({ name, level }) => [name, level]));

/** Waits until the daemon has these levels, and every value has reached its output. */
const settle = (session, levels, duty) =>
  eventually(() => {
    expect(levelsOf(session)).toMatchObject(levels);
    expect(statusFile(session).outputs.filter(({ asked, applied }) => asked !== applied)).toEqual([]);
    session.machine.write('sys/class/hwmon/hwmon1/fan2_input', duty * 8);
    expect(session.machine.read('sys/class/hwmon/hwmon1/pwm2')).toBe(String(duty));
  });

async function restart(session, reading) {
  await session.type('sudo systemctl stop thermanager');
  session.write(CONFIG_FILE, CONFIG);
  session.machine.write(CPU, reading);
  await session.type('sudo systemctl start thermanager');
}

const scenes = {
  'no fan driver': () => undefined,
  async 'edited config'(session) {
    makeTree(chip(1, 'nct6798', header(2, 90, 720), 'platform/nct6775.656'), session.machine.root);
    await restart(session, 45_000);
    await settle(session, { fan: 0 }, 75);
    session.write(CONFIG_FILE, CONFIG.replace('from="75"', 'from="135"'));
  },
  'refusing driver'(session) {
    session.write(CONFIG_FILE, CONFIG.replace('"nct6798" channel="pwm2" tach="fan2"', '"thinkpad" channel="pwm1"'));
    const option = { 'sys/module/thinkpad_acpi/parameters/fan_control': 'N' };
    makeTree({ ...chip(2, 'thinkpad', header(1, 255, 2000, [], 2)), ...option }, session.machine.root);
  },
  async 'second daemon'(session) {
    rmSync(session.machine.path('sys/class/hwmon/hwmon2'), { recursive: true });
    session.machine.write('proc/612/comm', 'fancontrol\n');
    await restart(session, 45_000);
    await settle(session, { fan: 0 }, 75);
  },
  'bursts of work'(session) {
    rmSync(session.machine.path('proc/612'), { recursive: true });
    const rows = Array.from({ length: 300 }, (_, second) => `${second},${second % 12 < 4 ? 70_000 : 52_000}`);
    session.write('hunting.csv', ['time,cpu', ...rows].join('\n'));
    session.write('calmer.xml', CONFIG.replace('<control name="fan"', '$& hold="30s" fall="3s"'));
  },
  async 'lost sensor'(session) {
    session.machine.write(CPU, '');
    await settle(session, { fan: 6 }, 255);
  },
  async 'hot processor'(session) {
    session.machine.write(CPU, 88_000);
    await eventually(() => expect(statusFile(session).lostSensors).toEqual([]));
    await settle(session, { fan: 6, speed: 1 }, 255);
  },
  async 'killed daemon'(session) {
    await session.service.stop('SIGKILL');
    session.machine.write(CPU, 45_000);
  },
  async overheated(session) {
    await restart(session, 45_000);
    await settle(session, { fan: 0 }, 75);
    session.machine.write(CPU, 99_000);
    await eventually(() => expect(session.service.output()).toContain('halt (power-off)'));
  },
};

/** The journal of the boot before this one is that of the daemon which has just reported its halt. */
const journalctl = (args, ...rest) =>
  PROGRAMS.journalctl(
    args.filter((word) => word !== '-1'),
    ...rest,
  );

test('each symptom looks as the page shows it', async () => {
  const session = await followPage('docs/troubleshooting.md', { files, scenes, programs: { journalctl } });
  await session.service.stop('SIGKILL');
});
