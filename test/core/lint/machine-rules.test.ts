import { chmodSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { RealSysfs } from '../../../src/core/system/linux/real-sysfs.js';
import { systemError } from '../../../src/core/system/sysfs.js';
import { exampleConfig, exampleMachine, findingsIn } from '../../support/lint.js';
import { control, level, resource, step, testRules, value, vote } from '../../support/rule-table.js';

const TEMP = 'sys/class/thermal/thermal_zone0/temp';
const soc = (attributes = '') => `»${resource('soc', 'tz', `zone="cpu-thermal" ${attributes}`)}`;
const writes = (name, text, number = 1) => control(name, level(number, `»${value(name, text)}`));
const cooling = (type) => resource('fan', 'cooling-device', `device="${type}"`);
const exec = (program) => resource('fan', 'exec', '', `<arg>${program}</arg>`);
const rapl = {
  'rapl/constraint_0_name': 'long_term',
  'rapl/constraint_0_power_limit_uw': 1,
  'rapl/constraint_0_max_power_uw': 15000000,
};
const gpu = { 'gpu/max_freq': 1, 'gpu/available_frequencies': '200000000 600000000' };

function machineWith({ readOnly = undefined, ...files } = {}) {
  const tree = exampleMachine(files);
  if (readOnly) chmodSync(tree.path(readOnly), 0o444);
  return { sysfs: new RealSysfs(tree.root) };
}

testRules(
  {
    'missing-device': {
      'a zone, with the choices': [
        `»${resource('soc', 'tz', 'zone="cpu_thermal"')}`,
        'Did you mean "cpu-thermal"? The choices are "cpu-thermal" and "modem".',
      ],
      'a channel': [`»${resource('fan', 'pwm', 'chip="nouveau" channel="pwm2"')}`, '"pwm1"'],
      'a constraint': [`»${resource('cpu', 'powercap', 'constraint="short_term"', '/rapl')}`, '"long_term"', rapl],
      'a path': [`»${resource('cpu', 'cpufreq', '', '/gone')}`, '/gone/scaling_max_freq'],
      'not one that nothing uses': [resource('spare', 'tz', '', '/gone')],
    },
    'linked-output': {
      'a CPU and its policy': [
        [resource('one', 'cpufreq', '', '/cpu1'), writes('one', 600000), step(75000, 70000, vote(1, 'one'))],
        'writes the same file',
        { cpu1: { link: 'sys/devices/system/cpu/cpufreq/policy0' } },
      ],
      'not what shared-output reports': [
        [control('skin', level(1, value('cpu', 600000))), step(75000, 70000, vote(1, 'skin'))],
      ],
    },
    'ambiguous-device': {
      'with the matches': [`»${resource('soc', 'hwmon', 'chip="nvme" channel="temp1"')}`, '/sys/devices/nvme1'],
    },
    'no-access': {
      'a read-only output': [
        `»${cooling('Fan')}`,
        'not writable',
        { readOnly: 'sys/class/thermal/cooling_device0/cur_state' },
      ],
      'a path out of the root': [`»${resource('soc', 'sysfs-ro', '', '/../outside')}`, 'leads outside'],
      'not a read-only sensor': ['', '', { readOnly: TEMP }],
    },
    'failed-read': {
      'an empty file': [soc(), 'it is empty', { [TEMP]: '' }],
      text: [soc(), '"N/A"', { [TEMP]: 'N/A' }],
      'a max in the wrong unit': [soc('max="120"'), 'above its max of 120'],
      "nouveau's error code": [
        `»${resource('soc', 'hwmon', 'chip="nouveau" channel="temp1"')}`,
        'error code',
        { 'sys/class/hwmon/hwmon0/temp1_input': -19 },
      ],
      'not a padded value': ['', '', { [TEMP]: '45000\n\0\0\0' }],
    },
    'reading-scale': {
      'of an msm-adc': [
        [resource('t', 'msm-adc', '', '/adc'), `<configuration sensor="t">»${step(740, 630)}</configuration>`],
        'reads 33',
        { adc: 'Result:33 Raw:7c3f' },
      ],
    },
    'halts-at-once': {
      'at the trigger': [`»${step(45000, 40000, vote(1, 'shutdown'))}`, 'reads 45000 now'],
    },
    'no-cooling-states': {
      'by path': [`»${resource('fan', 'cooling-device', '', '/sys/class/thermal/cooling_device1')}`],
    },
    'rejected-value': {
      'a state': [[cooling('Fan'), writes('fan', 3)], 'from 0 to 2'],
      'a state on exit': [
        [
          `»${resource('fan', 'cooling-device', 'device="Fan" on-exit="9"')}`,
          control('fan', level(1, value('fan', 2))),
        ],
      ],
      'a duty on nouveau': [writes('fan', 101), 'from 0 to 100'],
      'a duty in a classic file': [[resource('fan', 'sysfs', '', '/sys/class/hwmon/hwmon0/pwm1'), writes('fan', 255)]],
      'not 255 on another chip': [
        [resource('fan', 'pwm', 'chip="it87" channel="pwm1"'), control('fan', level(1, value('fan', 255)))],
        '',
        { 'sys/class/hwmon/hwmon0/name': 'it87' },
      ],
    },
    'adjusted-value': {
      'above the range': [writes('cpu', 2400000), 'caps nothing'],
      'below the range': [writes('cpu', 300000), 'at its lowest, 600000'],
      'between steps': [writes('cpu', 1500000), '1200000 or 1800000'],
      'of a devfreq': [
        [resource('cpu', 'devfreq', '', '/gpu'), writes('cpu', 600000)],
        '200000000 to 600000000 Hz',
        gpu,
      ],
      'above the rated power': [
        [
          resource('cpu', 'powercap', '', '/rapl'),
          control('cpu', level(0, value('cpu', 25000000)), level(1, `»${value('cpu', 20000000)}`)),
        ],
        'rated 15000000',
        rapl,
      ],
      'idle injection': [
        [cooling('intel_powerclamp'), writes('fan', 75)],
        'to 49',
        {
          'sys/class/thermal/cooling_device0/type': 'intel_powerclamp',
          'sys/class/thermal/cooling_device0/max_state': 100,
        },
      ],
      'not a boost step': [
        control('cpu', level(0, value('cpu', 2400000))),
        '',
        { 'sys/devices/system/cpu/cpufreq/policy0/cpuinfo_max_freq': 2400000 },
      ],
      'not evenly spaced levels': [control('cpu', '<levels resource="cpu" from="1800000" to="600000" count="4"/>')],
    },
    'missing-program': {
      absent: [`»${exec('/usr/bin/gone')}`, 'is not found'],
      'not executable': [`»${exec(`/${TEMP}`)}`, 'not an executable file'],
      'a directory': [`»${exec('/usr/bin')}`, 'not an executable file'],
      'not one on the search path': [exec('logger')],
    },
  },
  machineWith,
);

describe('a sensor that fails in the driver', () => {
  afterEach(() => vi.useRealTimers());

  const failedReads = async (read) => {
    const { sysfs } = machineWith();
    vi.spyOn(sysfs, 'read').mockImplementation(read);
    const findings = await findingsIn(exampleConfig(''), { sysfs });
    return findings.filter(({ severity }) => severity !== 'note').map(({ code, message }) => `${code}: ${message}`);
  };

  it('is reported with its cause', async () => {
    expect(await failedReads(() => Promise.reject(systemError('EIO')))).toEqual([
      expect.stringMatching(/^failed-read: .*I\/O error/),
    ]);
  });

  it('does not hang the check', async () => {
    vi.useFakeTimers();
    const result = failedReads(() => new Promise(() => undefined));
    await vi.runAllTimersAsync();
    expect(await result).toEqual([expect.stringMatching(/^failed-read: .*did not answer/)]);
  });
});
