/** @module-tag daemon */
import { expect, test } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { chip, under, zone } from '../support/hardware.js';

const CURVE = `OD_FAN_CURVE:
${[0, 1, 2, 3, 4].map((point) => `${point}: 0C 0%`).join('\n')}
OD_RANGE:
FAN_CURVE(hotspot temp): 25C 100C
FAN_CURVE(fan speed): 23% 100%
`;
const HWMON = 'sys/class/hwmon';
const RAPL = 'sys/class/powercap/intel-rapl:0';
const WATCHDOG = 'sys/bus/platform/drivers/thinkpad_hwmon/fan_watchdog';
const pwm = (name, more = 'channel="pwm1"') => `type="pwm" chip="${name}" ${more}>`;

/** For each: its files, its resource, its value, and what files hold while it is driven and after it is handed back. */
const COMMON = {
  inverted: [
    chip(0, 'nct6798', { pwm1: 90, pwm1_enable: 5 }),
    pwm('nct6798', 'channel="pwm1" inverted="true"'),
    200,
    { [`${HWMON}/hwmon0/pwm1`]: ['55', '90'], [`${HWMON}/hwmon0/pwm1_enable`]: ['1', '5'] },
  ],
  dell: [
    chip(1, 'dell_smm', { pwm1: 0, pwm2: 128, pwm1_enable: 2 }),
    pwm('dell_smm', 'channel="pwm2"'),
    255,
    {
      [`${HWMON}/hwmon1/pwm1`]: ['255', '255'],
      [`${HWMON}/hwmon1/pwm2`]: ['255', '128'],
      [`${HWMON}/hwmon1/pwm1_enable`]: ['1', '2'],
    },
  ],
  mac: [
    under(`${HWMON}/hwmon2/device`, {
      name: 'applesmc',
      fan1_min: 1200,
      fan1_max: 6300,
      fan1_output: 1300,
      fan1_manual: 0,
    }),
    pwm('applesmc'),
    100,
    { [`${HWMON}/hwmon2/device/fan1_output`]: ['3200', '1300'], [`${HWMON}/hwmon2/device/fan1_manual`]: ['1', '0'] },
  ],
  card: [
    chip(3, 'amdgpu', { pwm1: 0, pwm1_enable: 2, 'device/gpu_od/fan_ctrl/fan_curve': CURVE }),
    pwm('amdgpu'),
    128,
    { [`${HWMON}/hwmon3/device/gpu_od/fan_ctrl/fan_curve`]: ['c', 'r'], [`${HWMON}/hwmon3/pwm1_enable`]: ['2', '2'] },
  ],
  limit: [
    under(RAPL, { enabled: 0, constraint_0_name: 'long_term', constraint_0_power_limit_uw: 45e6 }),
    `type="powercap">/${RAPL}`,
    20e6,
    { [`${RAPL}/enabled`]: ['1', '0'], [`${RAPL}/constraint_0_power_limit_uw`]: ['20000000', '45000000'] },
  ],
};

const THINKPADS = {
  hwmon: [
    { ...chip(4, 'thinkpad', { pwm1: 255, pwm1_enable: 2 }), [WATCHDOG]: 0 },
    pwm('thinkpad'),
    64,
    { [`${HWMON}/hwmon4/pwm1_enable`]: ['1', '2'], [WATCHDOG]: ['30', '0'] },
  ],
  '/proc': [
    { 'proc/acpi/ibm/fan': 'status:\t\tenabled\nlevel:\t\tauto\n', [WATCHDOG]: 0 },
    'type="sysfs">/proc/acpi/ibm/fan',
    'level 2',
    { 'proc/acpi/ibm/fan': ['level 2', 'level auto'], [WATCHDOG]: ['30', '0'] },
  ],
};

test.each(Object.keys(THINKPADS))(
  'odd hardware, with a ThinkPad through %s, is driven on ordinary files and restored after a SIGKILL',
  async (way) => {
    const devices = Object.entries({ ...COMMON, thinkpad: THINKPADS[way] });
    const each = (write) => devices.map(write).join('\n');
    const tree = makeTree({
      ...zone(0, 'cpu-thermal', 50_000),
      ...Object.assign({}, ...devices.map(([, [files]]) => files)),
      'config.xml': `<thermanager><resources><resource name="soc" type="tz" zone="cpu-thermal"/>
        ${each(([name, [, resource]]) => `<resource name="${name}" ${resource}</resource>`)}</resources>
        <control name="all"><mitigation level="0">
        ${each(([name, [, , value]]) => `<value resource="${name}">${value}</value>`)}</mitigation></control>
        <configuration sensor="soc"><threshold><mitigation name="all" level="0"/></threshold></configuration>
      </thermanager>`,
    });
    const expected = devices.flatMap(([, device]) => Object.entries(device[3]));
    const expectStage = (stage) =>
      expect(expected.map(([file]) => [file, tree.read(file)])).toEqual(
        expected.map(([file, texts]) => [file, texts[stage]]),
      );

    const daemon = start(['run', tree.path('config.xml'), '--root', tree.root]);
    await eventually(() => expectStage(0));
    expect((await daemon.stop('SIGKILL')).stderr).not.toMatch(/Cannot|another program/);
    expect((await cli(['restore', '--root', tree.root])).code).toBe(0);
    expectStage(1);
  },
);
