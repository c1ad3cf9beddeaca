import { describe, expect, test } from 'vitest';
import {
  bindPlant,
  describeBinding,
  loadPlant,
  NO_DAEMON,
  runClosedLoop,
} from '../../../../src/core/sim/plant/index.js';
import { BUILT_IN_LOADS } from '../../../../src/core/sim/plant/load-profile.js';
import { checkPlant } from '../../../../src/core/sim/plant/load.js';
import { configOf } from '../../../support/config.js';
import { board } from '../../../support/plants.js';

const FAN = { name: 'blower', from: 'case', to: 'ambient', resistance: 2 };
const FIRMWARE = {
  sensor: 'soc',
  points: [
    { celsius: 30, duty: 0.2 },
    { celsius: 70, duty: 1 },
  ],
};
const PWM = 'type="pwm" chip="nct6798" channel="pwm1">';

/** The resource "step" chooses the level, and each level writes one of the values. */
const stepped = (resource, values) =>
  configOf(`<resources>
      <resource name="t" type="tz">/zone</resource>
      <resource name="step" type="hwmon" chip="x" channel="in0"/>
      <resource name="out" ${resource}</resource>
    </resources>
    <control name="c">${values.map((value, level) => `<mitigation level="${level}"><value resource="out">${value}</value></mitigation>`).join('')}</control>
    <configuration sensor="t"><threshold><mitigation name="c" level="0"/></threshold></configuration>
    <configuration sensor="step">${values.map((_, level) => `<threshold trigger="${level}" clear="${level - 1}"><mitigation name="c" level="${level}"/></threshold>`).join('')}</configuration>`);

/** Spends 200 s at each level, and gives what `look` sees at the end of each. */
function walk(config, plant, levels, look) {
  const set = levels.map((value, index) => ({ resource: 'step', value, from: 200 * index, to: Infinity }));
  const seen = [];
  runClosedLoop(config, plant, { set, duration: 200 * levels.length - 1 }, (t, _, __, model) => {
    seen[Math.floor(t / 200)] = look(model);
  });
  return seen;
}

describe('auto', () => {
  const speed = (model) => model.fans[0].speed;

  test('firmware drives a fan until a duty is written, and again after auto', () => {
    const plant = board({ fans: [{ ...FAN, firmware: FIRMWARE }] });
    const look = (model) => [speed(model), 0.2 + (0.8 * (model.temperature(0) - 30)) / 40];
    const [before, driven, after] = walk(stepped(PWM, ['auto', 255]), plant, [0, 1, 0], look);
    expect(before[0]).toBeCloseTo(before[1], 2);
    expect(driven[0]).toBe(1);
    expect(after[0]).toBeCloseTo(after[1], 2);
    expect(after[0]).toBeLessThan(0.9);
  });

  test('a fan without firmware keeps the higher of its first and its present duty, and a notice says so', () => {
    const plant = board({ fans: [{ ...FAN, duty: 0.4 }] });
    const config = stepped(PWM, ['auto', 51, 204]);
    expect(walk(config, plant, [0, 1, 0, 2, 0], speed)).toEqual([0.4, 0.2, 0.4, 0.8, 0.8]);
    expect(describeBinding(config, plant, bindPlant(config, plant))).toContainEqual(
      expect.stringMatching(/no firmware/),
    );
  });

  test('above level 0 it runs a fan without firmware at full speed, as the daemon does', () => {
    expect(walk(stepped(PWM, [51, 'auto']), board({ fans: [FAN] }), [0, 1], speed)).toEqual([0.2, 1]);
  });

  test.each([
    ['a cap', 'type="cpufreq">/policy0', 750_000],
    ['a power limit', 'type="powercap">/intel-rapl:0', 2_000_000],
    ['idle injection', 'type="cooling-device" device="intel_powerclamp">', 50],
    ['a processor state', 'type="cooling-device" device="Processor">', 2],
  ])('releases %s', (_, resource, value) => {
    const rates = walk(stepped(resource, ['auto', value]), board(), [0, 1, 0], ({ sources }) => sources[0].workRate);
    expect(rates.map((rate) => rate === 1500)).toEqual([true, false, true]);
  });
});

test('a source that throttles itself settles at the power that its limit allows', () => {
  const plant = board({ sources: [{ ...board().sources[0], throttleAt: 61 }] });
  let watts;
  const { peak, work } = runClosedLoop(NO_DAEMON, plant, {}, (_, __, ___, model) => (watts = model.sources[0].watts));
  expect(peak).toBeCloseTo(61, 1);
  expect(watts).toBeCloseTo((61 - 25) / 12, 1);
  expect(work).toBeLessThan(90);
});

test('the desktop, left to its firmware, idles near 40 °C, spikes to 72 °C, and limits itself only without a fan', () => {
  const run = (load, stalls = []) =>
    runClosedLoop(NO_DAEMON, loadPlant('desktop'), { load: BUILT_IN_LOADS.get(load), stalls });
  const idle = run('idle');
  expect(idle.peak).toBeCloseTo(40, 0);
  expect(Object.values(idle.fans).map(({ max }) => Math.round(max * 2.55))).toEqual([64, 82, 70, 0]);
  expect(run('spikes').peak).toBeCloseTo(72, 0);
  expect(run('sustained')).toMatchObject({ work: expect.closeTo(100), timeOverLimit: 0 });
  const fanless = run('sustained', [{ fan: 'cpu-fan', from: 0, to: Infinity }]);
  expect(fanless.peak).toBeCloseTo(95, 1);
  expect(fanless.work).toBeLessThan(95);
});

test.each([
  [{ firmware: { ...FIRMWARE, sensor: 'cpu' } }, /firmware.sensor names no sensor/],
  [{ firmware: { ...FIRMWARE, points: FIRMWARE.points.toReversed() } }, /hotter than the one before/],
  [{ firmware: FIRMWARE, duty: 0.3 }, /cannot have "duty"/],
  [{ startDuty: 0.1, stopDuty: 0.2 }, /startDuty is below/],
  [{ startDuty: 120 }, /startDuty must be <= 1/],
])('refuses the fan %j', (fields, cause) => {
  expect(() => checkPlant(board({ fans: [{ ...FAN, ...fields }] }), 'p.json')).toThrow(cause);
});
