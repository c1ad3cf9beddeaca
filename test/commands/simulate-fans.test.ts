import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, jsonLines } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { examplePath } from '../support/plants.js';

const CONFIG = `<thermanager>
  <resources>
    <resource name="gpu" type="command" scale="1000" unit="mC"><arg>/bin/sh</arg><arg>-c</arg><arg>: nvidia-smi; touch ran</arg></resource>
    <resource name="ac" type="sysfs-ro">/sys/class/power_supply/AC/online</resource>
    <resource name="fan" type="pwm" chip="nct6798" channel="pwm1"/>
    <resource name="stuck" type="stalled" resource="fan"/>
  </resources>
  <control name="fan" hold="7s" fall="3s"><levels resource="fan" off="auto" from="150" to="255" count="2"/></control>
  <configuration sensor="gpu" when="ac" is="1">
    <threshold><mitigation name="fan" level="off"/></threshold>
    <threshold trigger="60000" clear="55000"><mitigation name="fan" level="2"/></threshold>
  </configuration>
  <configuration sensor="stuck"><threshold trigger="1" clear="0"><mitigation name="fan" level="2"/></threshold></configuration>
</thermanager>`;

function workspace(trace = 'time,temp [°C]\n0,40\n20,70\n40,40\n100,40\n') {
  const { root } = makeTree({ 'thermanager.xml': CONFIG, 'trace.csv': trace });
  const simulate = (...args) => cli(['simulate', ...args], { cwd: root });
  const levels = async (...args) =>
    jsonLines((await simulate('trace.csv', '--format', 'jsonl', ...args)).stdout)
      .flatMap(({ event, t, to }) => (event === 'level' ? `${t}:${to}` : []))
      .join(' ');
  return { root, simulate, levels };
}

describe('a replay', () => {
  test('feeds a command from a column, falls between rows, shows auto, and says what it assumed', async () => {
    const { root, simulate } = workspace();
    const { stdout, stderr } = await simulate('trace.csv', '--html', 'report.html');
    expect(stdout).toMatch(/^fan +auto-2 +a+2+1+a+$/m);
    expect(stdout).toMatch(/^0:50 +fan level 1 -> 0.*that level is auto$/m);
    expect(stdout).toMatch(/^fan +0 \(auto\) +1 min 10 s/m);
    expect(stdout).not.toMatch('NaN');
    expect(stderr).toMatch('No reading for ac, so everything with when="ac" votes');
    expect(stderr).toMatch('No reading for stuck');
    expect(readFileSync(join(root, 'report.html'), 'utf8')).toMatch('"autoLevels":[0]');
    expect(existsSync(join(root, 'ran'))).toBe(false);
    expect(JSON.parse((await simulate('trace.csv', '--json')).stdout)).toMatchObject({
      auto: { fan: { count: 2, firstAt: 0, seconds: 70 } },
      controls: { fan: { autoLevels: [0], timeInLevel: { 0: 70, 1: 3, 2: 27 } } },
    });
  });

  test('takes set readings at their own times, and the column outside them', async () => {
    const { levels } = workspace('time,gpu,ac\n0,70,1\n100,70,1\n');
    expect(await levels('--set', 'ac=0@11s..60s')).toBe('0:2 18:1 21:0 60:2');
    expect(await levels('--set', 'ac=0@11s', '--set', 'ac=fail@30s')).toBe('0:2 18:1 21:0 30:2');
    expect(await levels('--set', 'gpu=40000', '--set', 'stuck=1@1min')).toBe('0:0 60:2');
  });

  test('without a single temperature is refused, whatever the condition and the stall sensor read', async () => {
    const { code, stderr } = await workspace('time,gpu,ac\n0,N/A,1\n9,N/A,1\n').simulate('trace.csv');
    expect([code, stderr]).toEqual([2, expect.stringMatching('not a single reading')]);
  });
});

test('a GPU that sleeps is cold and not lost, in a recording and when it is set so', async () => {
  const chip = 'sys/class/hwmon/hwmon0';
  const { root } = makeTree({
    [`${chip}/name`]: 'amdgpu',
    [`${chip}/temp1_input`]: 91_000,
    [`${chip}/device/power/runtime_status`]: 'suspended',
    'hot.csv': 'time,gpu\n0,91\n30,91\n',
    'thermanager.xml': CONFIG.replace(/type="command".*/, 'type="hwmon" chip="amdgpu" channel="temp1" min="30000"/>'),
  });
  const run = (...args) => cli(args, { cwd: root });
  await run('thermonitor', '-c', 'thermanager.xml', '--root', root, '--count', '1', '--output', 'slept.csv');
  for (const args of [['slept.csv'], ['hot.csv', '--set', 'gpu=asleep']]) {
    const summary = JSON.parse((await run('simulate', ...args, '--json')).stdout);
    expect(summary).toMatchObject({ sensors: { gpu: { failedReads: 0 } }, controls: { fan: { highestLevel: 0 } } });
  }
});

test('a column that is named after a file feeds none of its fields', async () => {
  const field = 'type="sysfs-ro" field="2">/proc/acpi/ibm/thermal</resource>';
  const { root } = makeTree({
    'thermanager.xml': CONFIG.replace(/type="command".*/, field),
    'log.csv': 'time,/proc/acpi/ibm/thermal,case temp\n0,40,41\n',
  });
  const { code, stderr } = await cli(['simulate', 'log.csv'], { cwd: root });
  expect([code, stderr]).toEqual([2, expect.stringMatching('--map gpu=')]);
});

describe('a plant', () => {
  test('binds a command by its words, and takes a condition from --set', async () => {
    const { root, simulate } = workspace();
    const { stdout, stderr } = await simulate('desktop', '--json', '--set', 'ac=0', '--set', 'ac=1@10min');
    expect(stderr).toMatch('gpu = gpu-edge');
    const { controls, sensors } = JSON.parse(stdout);
    expect(sensors.gpu.max).toBeCloseTo(70_000, -4);
    expect(controls.fan.timeInLevel[0]).toBeCloseTo(601, -0.5);
    expect(existsSync(join(root, 'ran'))).toBe(false);
  });

  test('reports a stall, and fails --assert-no-stall at its moment', async () => {
    const run = (...args) => cli(['simulate', 'desktop', '-c', examplePath('desktop'), '--assert-no-stall', ...args]);
    expect((await run()).code).toBe(0);
    const { code, stdout } = await run('--stall', 'cpu-fan@5min..8min');
    expect(code).toBe(1);
    expect(stdout).toMatch('The fan cpu-fan stalled (1 time, 2 min 50 s in all, first at 5:10).');
    expect(stdout).toMatch(/FAILED at 5:10.*no stall/);
  });

  test('compares with no daemon at all', async () => {
    const { stdout } = await workspace().simulate('desktop', '--compare', 'none', '--json');
    const { fans, compare } = JSON.parse(stdout);
    expect(fans['rear-fan'].max).toBe(100);
    expect(compare).toMatchObject({ config: 'no daemon', levelChanges: 0, firstDifference: null });
    expect(compare.fans['rear-fan'].max).toBeCloseTo(81, 0);
  });
});

test.each([
  ['trace.csv --set ca=0', /no such resource[^]*It reads: gpu, ac/],
  ['trace.csv --set ac=off', /cannot read "ac=off"/],
  ['trace.csv --set ac=0@2min..1min', /cannot read/],
  ['trace.csv --stall fan', /applies to a plant/],
  ['trace.csv --compare none', /with no daemon/],
  ['desktop --stall cpufan', /no fan "cpufan"[^]*cpu-fan/],
  ['laptop --assert-no-stall', /could never fail/],
])('refuses %s', async (args, cause) => {
  expect(await workspace().simulate(...args.split(' '))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(cause),
  });
});
