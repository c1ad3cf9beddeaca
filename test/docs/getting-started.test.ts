import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { eventually } from '../support/cli.js';
import { PROJECT } from '../support/files.js';
import { desktop, phone, raspberryPi4, thinkpad } from '../support/machines.js';
import { SONY, standInForAdb } from '../support/manual/adb.js';
import { followPage } from '../support/manual/follow.js';
import { installedService } from '../support/manual/systemd.js';

const { scripts } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
const FOLDERS = { 'etc/modules-load.d/.keep': '', 'etc/modprobe.d/.keep': '' };
const governed = (files) => ({ ...files, 'sys/devices/system/cpu/cpufreq/policy0/scaling_governor': 'ondemand' });

/** The demo takes 18 s, and has a test of its own. It must be what `npm start` runs. */
const withoutDemo = (expect) => ({
  thermanager: (args, session, context) =>
    args.includes('--demo')
      ? void expect(scripts.start).toBe(`node bin/run.js ${args.join(' ')}`)
      : session.toolkit(args, context),
});

test.concurrent(
  'the installation leaves a service that can be started, and removed',
  async ({ expect, onTestFinished }) => {
    const session = await followPage('docs/getting-started.md', {
      files: raspberryPi4(),
      programs: withoutDemo(expect),
      scenes: {
        async running(session) {
          for (const folder of ['/etc', '/usr/lib'])
            expect(session.read(`${folder}/systemd/system/thermanager.service`)).toContain('ExecStart=');
          await session.type('sudo cp example-configs/raspberry-pi.xml /etc/thermanager.xml');
          await session.type('sudo systemctl start thermanager');
        },
      },
      onEnd: onTestFinished,
    });
    expect(session.service.hasEnded()).toBe(true);
  },
);

test.concurrent('on a desktop, the fans speed up and then go back to the board', async ({ expect, onTestFinished }) => {
  const CHIP = 'sys/class/hwmon/hwmon1';
  const all = Object.entries(desktop());
  const ofChip = all.filter(([file]) => /hwmon1\b|nct6798/.test(file));
  const { machine } = await followPage('docs/getting-started-desktop.md', {
    files: { ...Object.fromEntries(all.filter((entry) => !ofChip.includes(entry))), ...FOLDERS, ...installedService() },
    programs: {
      modprobe(args, { machine }, { isRoot }) {
        expect([args, isRoot]).toEqual([['nct6775'], true]);
        for (const [file, content] of ofChip) machine.write(file, content);
      },
    },
    scenes: {
      async hot({ machine }) {
        machine.write('sys/class/hwmon/hwmon0/temp1_input', 86_000);
        await eventually(() =>
          expect([1, 2, 3].map((fan) => machine.read(`${CHIP}/pwm${fan}`))).toEqual(['255', '255', '255']),
        );
      },
    },
    onEnd: onTestFinished,
  });
  expect(machine.read('etc/modules-load.d/thermanager.conf')).toBe('nct6775');
  expect([1, 2, 3].map((fan) => machine.read(`${CHIP}/pwm${fan}_enable`))).toEqual(['5', '5', '5']);
});

test.concurrent('on a ThinkPad, the module option makes the fan usable', async ({ expect, onTestFinished }) => {
  const OWN_OPTIONS = 'etc/modprobe.d/thinkpad_acpi.conf';
  const session = await followPage('docs/getting-started-thinkpad.md', {
    files: {
      ...thinkpad('N'),
      ...FOLDERS,
      ...installedService(),
      [OWN_OPTIONS]: 'options thinkpad_acpi volume_control=1',
    },
    programs: {
      reboot(_, session) {
        const isAllowed = session.read('/etc/modprobe.d/thermanager.conf') === 'options thinkpad_acpi fan_control=1\n';
        session.write('/sys/module/thinkpad_acpi/parameters/fan_control', isAllowed ? 'Y\n' : 'N\n');
      },
    },
    onEnd: onTestFinished,
  });
  expect(session.read('/etc/thermanager.xml')).toContain('type="pwm" chip="thinkpad"');
  expect(session.machine.read(OWN_OPTIONS)).toContain('volume_control=1');
});

test.concurrent('on a Raspberry Pi, the service runs and stops', async ({ expect, onTestFinished }) => {
  const files = { ...governed(raspberryPi4()), ...installedService() };
  const session = await followPage('docs/getting-started-raspberry-pi.md', { files, onEnd: onTestFinished });
  expect(session.service.hasEnded()).toBe(true);
});

/** In Sony's format, with a clear that equals its trigger. */
const PHONE_CONFIG = `<thermanager>
  <resources>
    <resource name="soc" type="tz">/sys/class/thermal/thermal_zone0</resource>
    <resource name="big-cores" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy2</resource>
  </resources>
  <control name="cpu">
    <mitigation level="off"><value resource="big-cores">2800000</value></mitigation>
    <mitigation level="1"><value resource="big-cores">2000000</value></mitigation>
    <mitigation level="2"><value resource="big-cores">1400000</value></mitigation>
  </control>
  <configuration sensor="soc">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="70000" clear="65000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="80000" clear="80000"><mitigation name="cpu" level="2"/></threshold>
  </configuration>
</thermanager>
`;

test.concurrent("on a phone, Sony's daemon is replaced and put back", async ({ expect, onTestFinished }) => {
  const session = await followPage('docs/getting-started-phone.md', {
    files: { ...phone(), 'system/build.prop': '', [SONY.program]: 'Sony', [SONY.config]: PHONE_CONFIG },
    programs: { adb: standInForAdb() },
    onEnd: onTestFinished,
  });
  expect(session.read(SONY.program)).toBe('Sony');
  expect(existsSync(session.path('/dev/thermanager'))).toBe(true);
});

test.concurrent.for(['README.md', 'docs/commands.md'])('the commands in %s work', async (page, { onTestFinished }) => {
  await followPage(page, { files: desktop(), onEnd: onTestFinished });
});
