import { describe, expect, test } from 'vitest';
import {
  bindPlant,
  describeBinding,
  loadPlant,
  openLoad,
  runClosedLoop,
} from '../../../../src/core/sim/plant/index.js';
import { configOf } from '../../../support/config.js';
import { temporaryFile } from '../../../support/files.js';
import { board, example } from '../../../support/plants.js';

const SOC = '<resource name="t" type="tz">/zone</resource>';
const CPUFREQ = 'type="cpufreq">/policy0';
const FAN = { fans: [{ name: 'blower', from: 'case', to: 'ambient', resistance: 2 }] };

/** A config that always writes `value`. It has a second level that writes `other`. */
const pinned = (resource, value, other = value) =>
  configOf(`<resources>${SOC}<resource name="out" ${resource}</resource></resources>
    <control name="c">
      <mitigation level="0"><value resource="out">${value}</value></mitigation>
      <mitigation level="1"><value resource="out">${other}</value></mitigation>
    </control>
    <configuration sensor="t" ><threshold><mitigation name="c" level="0"/></threshold></configuration>`);

test('one node follows its exponential, and the measures are those of the true temperature', () => {
  const plant = board({
    nodes: [{ name: 'die', capacity: 2 }],
    links: [{ from: 'die', to: 'ambient', resistance: 10 }],
  });
  const result = runClosedLoop(pinned(CPUFREQ, 1_500_000), plant, { duration: 40, limit: 50, ambient: 20 });
  expect(result.peak).toBeCloseTo(20 + 50 * (1 - Math.exp(-2)), 2);
  expect(result.timeOverLimit).toBeCloseTo(40 + 20 * Math.log(1 - 30 / 50), 2);
  expect(result).toMatchObject({ work: 100, meanMhz: 1500, levelChanges: 0, halted: false });
});

test.each([
  ['a cap in kHz', CPUFREQ, 750_000, 1.625, 50],
  ['a cap with a prefix', 'type="sysfs">/msm_performance/cpu_max_freq', '4:750000', 1.625, 50],
  ['a cap that means none', CPUFREQ, 4_294_967_295, 5, 100],
  ['forced idle', 'type="cooling-device" device="intel_powerclamp">', 40, 3.2, 60],
  ['a power limit', 'type="powercap">/rapl', 1_625_000, 1.625, 50],
  ['a state of ACPI', 'type="cooling-device" device="Processor">', 1, 3.38, 80],
  ['a file of no known kind', 'type="sysfs">/brightness', 10, 5, 100],
])('%s sets the power and the work', (_, resource, value, watts, work) => {
  const result = runClosedLoop(pinned(resource, value), board(), { duration: 3000 });
  expect(result.peak).toBeCloseTo(25 + 12 * watts, 1);
  expect(result.work).toBeCloseTo(work, 1);
});

test.each([
  ['type="pwm" chip="x" channel="pwm1">', 85, 255, 4],
  ['type="cooling-device" device="pwm-fan">', 1, 3, 4],
  ['type="sysfs">/hwmon0/pwm2', 255, 255, 2],
])('a fan lowers the resistance: %s', (resource, value, full, resistance) => {
  const { peak } = runClosedLoop(pinned(resource, value, full), board(FAN), { duration: 3000 });
  expect(peak).toBeCloseTo(25 + 5 * (4 + resistance), 1);
});

test("a source without a frequency takes the config's highest", () => {
  const plant = board({ sources: [{ name: 'cpu', node: 'die', watts: 5 }] });
  expect(runClosedLoop(pinned(CPUFREQ, 600_000, 2_400_000), plant)).toMatchObject({ work: 25, meanMhz: 600 });
});

test('polls as the daemon does, or at a fixed interval', () => {
  const gaps = (interval) => {
    const times = [];
    runClosedLoop(example('raspberry-pi'), loadPlant('fanless-board'), { interval }, (t) => times.push(t));
    const steps = times.slice(1).map((t, index) => +(t - times[index]).toFixed(3));
    return [Math.min(...steps), Math.max(...steps)];
  };
  expect(gaps(undefined)).toEqual([0.05, 2]);
  expect(gaps(5)).toEqual([5, 5]);
});

test('the seed decides the noise', () => {
  const run = (seed) => runClosedLoop(example('pid-frequency'), loadPlant('reference'), { seed });
  expect(run(5)).toEqual(run(5));
  expect(run(5)).not.toEqual(run(6));
});

test('a halt is reported, and the run goes on', () => {
  const result = runClosedLoop(example('raspberry-pi'), loadPlant('fanless-board'), { ambient: 70 });
  expect(result).toMatchObject({ halted: true, duration: 900 });
});

test('the load may come from a trace, which repeats', async () => {
  const load = await openLoad(temporaryFile('load.csv', 'time,cpu load [%]\n0,100\n10,\n20,0\n30,40\n'));
  const run = (duration) => runClosedLoop(pinned(CPUFREQ, 1_500_000), board(), { load, duration });
  expect(run(undefined)).toMatchObject({ duration: 40, meanMhz: 900 });
  expect(run(60).meanMhz).toBe(1100);
  await expect(openLoad('burst')).rejects.toMatchObject({ hint: expect.stringContaining('Did you mean "bursts"?') });
  await expect(openLoad(temporaryFile('t.csv', 'time,temp\n0,40\n1,41\n'))).rejects.toThrow('has no load');
});

describe('binding', () => {
  const notes = (config, plant, map = {}) =>
    describeBinding(config, plant, bindPlant(config, plant, new Map(Object.entries(map))));
  const hintOf = (work) => {
    try {
      work();
    } catch (error) {
      return error.hint;
    }
  };
  const twoZones = (second) =>
    configOf(`<resources>
      <resource name="one" type="tz">/a</resource><resource name="${second}" type="tz">/b</resource>
      <resource name="cap" ${CPUFREQ}x</resource></resources>
      <control name="c"><levels resource="cap" from="1500000" to="600000" count="2"/></control>
      ${['one', second].map((name) => `<governor sensor="${name}" type="pid" target="60000"><actor control="c"/></governor>`).join('')}`);

  test('goes by names, through unions, and in each sensor’s own unit', () => {
    expect(notes(example('phone'), loadPlant('phone'))).toEqual([
      'Config to plant: core0 = soc, core1 = soc, pmic = case, battery = battery, cpu0 = cpu, cpu1 = cpu.',
      'Outputs with no effect on the plant: lcd, charging.',
    ]);
    let first;
    runClosedLoop(example('phone'), loadPlant('phone'), { duration: 1, ambient: 30 }, (_, { sensors }) => {
      first ??= ['core0', 'battery', 'pmic'].map((name) => sensors.get(name).value);
    });
    expect(first).toEqual([expect.closeTo(30, -0.5), expect.closeTo(300, -1), expect.closeTo(30_000, -3)]);
  });

  test("a battery is never given the processor's temperature", () => {
    expect(notes(twoZones('battery'), board())).toEqual([
      'Config to plant: one = soc, cap = cpu.',
      'Sensors that the plant lacks, left at their default: battery.',
    ]);
  });

  test('where it would have to guess, it lists the choices, and a map settles them', () => {
    expect(hintOf(() => notes(twoZones('two'), board()))).toMatch(/watches: one, two\. The plant has: soc/);
    expect(hintOf(() => notes(twoZones('two'), loadPlant('big-little')))).toMatch(/--map cap=PART.*big, little, gpu/);
    expect(notes(twoZones('two'), loadPlant('big-little'), { two: 'soc', cap: 'big' })[0]).toMatch(
      'two = soc, cap = big',
    );
    expect(hintOf(() => notes(twoZones('two'), board(), { tow: 'soc' }))).toMatch('Its resources are: one, two, cap');
    expect(hintOf(() => notes(twoZones('two'), board(), { two: 'sock' }))).toMatch('Did you mean "soc"?');
  });

  test("an actor's load is that of the source it slows", () => {
    let load;
    runClosedLoop(example('power-allocator'), loadPlant('big-little'), { duration: 1 }, (_, { sensors }) => {
      load = sensors.get('gpu-load').value;
    });
    expect(load).toBe(70);
  });
});
