import { chmodSync } from 'node:fs';
import { describe } from 'vitest';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { chip } from '../../support/hardware.js';
import { exampleMachine } from '../../support/lint.js';
import { control, level, members, resource, testRules, value } from '../../support/rule-table.js';

const fan = (name, more = '', channel = 'pwm1') =>
  resource('fan', 'pwm', `chip="${name}" channel="${channel}" ${more}`);
const file = (path, more = '') => resource('fan', 'sysfs', more, path);
const gives = (text, mark = '»') => control('fan', level(2, mark + value('fan', text)));
const disk = (more = '') => resource('soc', 'hwmon', `chip="drivetemp" channel="temp1" ${more}`);

const PROFILE = '/sys/firmware/acpi/platform_profile';
const RAPL = '/sys/class/powercap/intel-rapl:0';
const card = (generation, more = {}) => ({
  ...chip(20, 'amdgpu', { pwm1: 0, pwm1_enable: 2 }, 'card'),
  'sys/devices/card/ip_discovery/die/0/GC/0/major': generation,
  ...more,
});

function machineWith({ readOnly = undefined, ...files } = {}) {
  const tree = exampleMachine(files);
  if (readOnly) chmodSync(tree.path(readOnly), 0o444);
  return { sysfs: new RealSysfs(tree.root) };
}

describe('without a machine', () =>
  testRules({
    'stopping-duty': {
      'on a Dell': [[fan('dell_smm'), gives(63)], 'below 64'],
      'on a ThinkPad': [[fan('thinkpad'), gives(31)], 'below 32'],
      'on exit': [[`»${fan('thinkpad', 'on-exit="10"')}`], 'duty 10'],
      'not the lowest that turns': [[fan('dell_smm'), gives(64, '')]],
      'not 0': [[fan('dell_smm'), gives(0, '')]],
      'not on other chips': [[fan('nct6798'), gives(1, '')]],
    },
    'ignored-inversion': {
      'on a Mac': [`»${fan('applesmc', 'inverted="true"')}`, 'applesmc sets a speed'],
      'on a graphics card': [`»${fan('amdgpu', 'inverted="true"')}`, 'where amdgpu takes a fan curve'],
      'not when it is false': [fan('thinkpad', 'inverted="false"')],
      'not on a true duty': [fan('nct6798', 'inverted="true"')],
    },
    'sleepless-disk': {
      'without an interval': [`»${disk()}`, 'keep it awake'],
      'with a short one': [`»${disk('interval="10s"')}`, 'every 10 s'],
      'not with a long one': [disk('interval="30min"')],
    },
  }));

testRules(
  {
    'undrivable-fan': {
      'a ThinkPad': [`»${fan('thinkpad')}`, 'fan_control=1'],
      'its file in /proc': [`»${file('/proc/acpi/ibm/fan')}`, 'fan_control=1', { 'proc/acpi/ibm/fan': 'level: auto' }],
      'its duty as a plain file': [`»${file('/sys/class/hwmon/hwmon10/pwm1')}`, 'fan_control=1'],
      'its mode as a plain file': [`»${file('/sys/class/hwmon/hwmon10/pwm1_enable')}`, 'fan_control=1'],
      "a card's duty as a plain file, where only its curve counts": [
        `»${file('/sys/class/hwmon/hwmon20/pwm1')}`,
        'Declare it as type="pwm"',
        card(11, { 'sys/devices/card/gpu_od/fan_ctrl/fan_curve': '' }),
      ],
      'not the mode of a chip without a duty': [
        file('/sys/class/hwmon/hwmon20/pwm1_enable'),
        '',
        chip(20, 'asus', { pwm1_enable: 2 }),
      ],
      'not with the option': [fan('thinkpad'), '', { 'sys/module/thinkpad_acpi/parameters/fan_control': 'Y' }],
      'RDNA3 without overdrive': [`»${fan('amdgpu')}`, 'amdgpu.ppfeaturemask', card(11)],
      'a read-only duty': [`»${fan('amdgpu')}`, 'overdrive', card('', { readOnly: 'sys/class/hwmon/hwmon20/pwm1' })],
      'not with a curve': [fan('amdgpu'), '', card(11, { 'sys/devices/card/gpu_od/fan_ctrl/fan_curve': '' })],
      'not RDNA2': [fan('amdgpu'), '', card(10)],
    },
    'contested-fan': {
      'a Dell without a mode': [`»${fan('dell_smm', 'device="old-dell"')}`, 'the BIOS keeps it'],
      'not the second fan of one with a mode': [fan('dell_smm', 'device="new-dell"', 'pwm2')],
    },
    'undriven-fan': {
      'one of two': [`»${fan('dell_smm', 'device="new-dell"', 'pwm2')}`, 'takes pwm1'],
      'the shared mode as a plain file': [
        [
          `»${resource('mode', 'sysfs', '', '/sys/class/hwmon/hwmon11/pwm1_enable')}`,
          resource('duty', 'sysfs', '', '/sys/class/hwmon/hwmon11/pwm1'),
          resource('fan', 'union', '', members('mode', 'duty')),
        ],
        'takes pwm2 from the firmware too. That fan then stays at the speed',
      ],
      'not both': [
        [
          ...['pwm1', 'pwm2'].map((name) =>
            resource(name, 'pwm', `chip="dell_smm" device="new-dell" channel="${name}"`),
          ),
          resource('fan', 'union', '', members('pwm1', 'pwm2')),
        ],
      ],
      'not where each has its own mode': [
        fan('dell_smm', 'device="new-dell"'),
        '',
        { 'sys/class/hwmon/hwmon11/pwm2_enable': 2 },
      ],
    },
    'missing-device': {
      'an ASUS without a duty': [`»${fan('asus')}`, 'the chip has no pwm1', chip(20, 'asus', { pwm1_enable: 2 })],
      'its way out': [`»${fan('asus')}`, 'Use channel="pwm1_enable"', chip(20, 'asus', { pwm1_enable: 2 })],
      'not that way': [fan('asus', '', 'pwm1_enable'), '', chip(20, 'asus', { pwm1_enable: 2 })],
      'its curves': [
        `»${fan('asus_custom_fan_curve')}`,
        'only a curve',
        chip(20, 'asus_custom_fan_curve', { pwm1_enable: 2 }),
      ],
      'any chip without a fan': [`»${fan('k10temp')}`, 'the chip "k10temp" has no channel "pwm1"'],
      "not a Mac's fan": [fan('applesmc'), '', chip(20, 'applesmc', { fan1_output: 2000 })],
    },
    'adjusted-value': {
      'a plain duty that stops the fan': [[file('/sys/class/hwmon/hwmon11/pwm1'), gives(60)], 'stops the fan'],
      'not what stopping-duty reports': [[fan('dell_smm', 'device="new-dell"'), gives(60, '')]],
    },
    'unknown-choice': {
      'a misspelt profile': [[file(PROFILE), gives('low_power')], 'Did you mean "low-power"?'],
      'on exit': [[`»${file(PROFILE, 'on-exit="performance"')}`, gives('balanced', '')], '"performance"'],
      'not without a list': [[file(PROFILE), gives('quiet', '')], '', { [`${PROFILE.slice(1)}_choices`]: '' }],
    },
    'disabled-limit': {
      'a powercap': [`»${resource('fan', 'powercap', '', RAPL)}`, 'The daemon switches it on'],
      'a plain file': [`»${file(`${RAPL}/constraint_0_power_limit_uw`)}`, 'is not switched on'],
      'not an enabled one': [resource('fan', 'powercap', '', RAPL), '', { [`${RAPL.slice(1)}/enabled`]: 1 }],
    },
    'offset-sensor': {
      'by its channel': [`»${resource('soc', 'hwmon', 'chip="k10temp" channel="temp1"')}`, 'label="Tdie"'],
      'not where Tctl is all there is': [
        resource('soc', 'hwmon', 'chip="k10temp" label="Tctl"'),
        '',
        { 'sys/class/hwmon/hwmon13/temp2_label': 'Tccd1' },
      ],
    },
  },
  machineWith,
);
