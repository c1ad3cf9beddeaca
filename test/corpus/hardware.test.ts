import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli, eventually, jsonLines, start } from '../support/cli.js';
import { corpusPath } from '../support/corpus.js';
import { makeTree, temporaryFile } from '../support/files.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

function unpack(name) {
  const tree = makeTree();
  execFileSync('tar', ['xzf', corpusPath('sysfs', `${name}.tar.gz`), '-C', tree.root]);
  return tree;
}

const celsius = (...values) => values.map((value) => ({ celsius: value }));

/** `status` is matched against the JSON, `row` against a recording, and `outputs` are the types that init controls. */
const TREES = {
  'dell-poweredge-r720': {
    status: { zones: [], hwmon: [{ name: 'coretemp', temperatures: celsius(54, 50, 49, 50, 53, 52, 53) }] },
    row: { 'coretemp Package id 0 [°C]': 54 },
  },
  'gpu-amd-rx6900xt': {
    status: { hwmon: [{ name: 'amdgpu', temperatures: celsius(56, 59, 54), pwms: [{ duty: 0, mode: 2 }] }] },
    row: { 'amdgpu junction [°C]': 59, 'amdgpu sclk [MHz]': 500, 'amdgpu PPT [W]': 36 },
  },
  'jiofi-jmr540-qualcomm': {
    status: { zones: celsius(43, 42, 41, 43, 43, 33, 32, 3.3), cpufreq: [{ cpus: [0], maxKhz: 1_305_600 }] },
    row: { 'tsens_tz_sensor4 [°C]': 43, 'cpu0 [MHz]': 1305.6 },
    outputs: ['cpufreq'],
  },
  'lscpu-arm-A510-A710-A715-X3': {
    status: { throttled: true, cpufreq: [{ cpus: [0, 1, 2] }, { cpus: [3, 4, 5, 6] }, { cpus: [7], maxKhz: 998_400 }] },
    row: { 'cpu3-6 [MHz]': 1056 },
  },
  'node_exporter-fixture': {
    status: { zones: celsius(12.376), cpufreq: [0, 1, 2, 3].map((cpu) => ({ cpus: [cpu] })) },
    row: {
      'coretemp Core 1 (coretemp.1) [°C]': 52,
      'applesmc Right side [rpm]': 1998,
      'hwmon4 foosensor temp2 [°C]': 54,
    },
    outputs: ['pwm', 'pwm'],
  },
  'procfs-fixture': {
    status: { zones: celsius(49.925, -44), coolingDevices: [{ state: 0 }, { state: null }, { state: 0 }] },
    row: { 'acpitz [°C]': -44, 'cpu1 [MHz]': 1200.195, 'package-0 core [W]': 0 },
    outputs: ['cpufreq', 'cpufreq'],
  },
  'thinkpad-x250': {
    status: { hwmon: [{ name: 'BAT1' }, { temperatures: celsius(36, 0, 0, 0, 0, 76, 0, 0), fans: [{ rpm: 2200 }] }] },
    row: { 'thinkpad CPU [°C]': 36, 'thinkpad pwm1 [pwm]': 255 },
    outputs: ['pwm'],
  },
};

describe.each(Object.entries(TREES))('%s', (name, { status, row, outputs }) => {
  const tree = unpack(name);
  const run = (...args) => cli([...args, '--root', tree.root]);

  it('is shown by status', async () => {
    const [json, text] = await Promise.all([run('status', '--json'), run('status')]);
    expect(JSON.parse(json.stdout)).toMatchObject({ throttled: false, ...status });
    expect(text.stdout).not.toMatch(/\0|NaN|undefined|null|.{81}/);
  });

  it('is recorded', async () => {
    const { stdout } = await run('thermonitor', '--count', '2', '--interval', '10', '--format', 'jsonl');
    expect(jsonLines(stdout)).toMatchObject([row, row]);
  });

  it(outputs ? 'gets a config without findings from init' : 'has nothing for init to control', async () => {
    const { code, stdout, stderr } = await run('init');
    if (!outputs) return expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining('nothing to control')]);
    expect(stdout.match(/(?<=type=")(pwm|cpufreq|cooling-device)/g)).toEqual(outputs);
    const validation = await run('validate', temporaryFile('new.xml', stdout), '--strict', '--json');
    expect(JSON.parse(validation.stdout).files).toMatchObject([{ ok: true, findings: [] }]);
  });
});

it.each([
  [
    'jiofi-jmr540-qualcomm',
    'sys/class/thermal/thermal_zone2/temp',
    [41, 85],
    'sys/devices/system/cpu/cpu0/cpufreq/scaling_max_freq',
    ['1305600', '400000'],
  ],
  [
    'thinkpad-x250',
    'sys/class/hwmon/hwmon4/temp1_input',
    [36_000, 90_000],
    'sys/class/hwmon/hwmon4/pwm1_enable',
    ['2', '1'],
  ],
])(
  'the daemon answers heat on %s with the config from init',
  STARTS_DAEMON,
  async (name, sensor, [cool, hot], output, [idle, busy]) => {
    const tree = unpack(name);
    await cli(['init', '--root', tree.root, '--output', tree.path('new.xml')]);
    // The config falls slowly, which this test need not sit through.
    tree.write(
      'new.xml',
      tree
        .read('new.xml')
        .replace(/ (hold|fall)="\w+"/g, '')
        .replace('time="10s"', 'time="100ms"'),
    );
    const daemon = start(['run', tree.path('new.xml'), '--root', tree.root]);
    tree.write(sensor, hot);
    await eventually(() => expect(tree.read(output)).toBe(busy));
    tree.write(sensor, cool);
    await eventually(() => expect(tree.read(output)).toBe(idle));
    expect((await daemon.stop()).code).toBe(0);
  },
);

describe("Sony's log", () => {
  const log = corpusPath('thermonitor', 'sample.log');
  const parsed = readFileSync(corpusPath('thermonitor', 'sample.parsed.txt'), 'utf8');

  it('is printed byte for byte', async () => {
    expect(await cli(['parse', log], { bin: 'thermonitor.js' })).toMatchObject({ code: 0, stdout: parsed, stderr: '' });
  });

  it('loses only its last record when that is torn', async () => {
    const { code, stdout } = await cli([
      'thermonitor',
      'parse',
      temporaryFile('torn.log', readFileSync(log).subarray(0, -3)),
    ]);
    expect([code, stdout]).toEqual([0, parsed.split('\n').toSpliced(9, 1).join('\n')]);
  });
});
