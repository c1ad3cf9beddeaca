import { describe, expect, test } from 'vitest';
import { drawPlant } from '../../../../bench/adaptive/plants.js';
import { FAN_CASES, fanTrial } from '../../../../bench/adaptive/fans.js';
import { GOVERNORS, idealOf, meetsTargets, trial } from '../../../../bench/adaptive/trial.js';
import { Engine } from '../../../../src/core/engine/engine.js';
import { lintSource } from '../../../../src/core/lint/lint.js';
import { BURSTS, SUSTAINED } from '../../../../src/core/sim/plant/load-profile.js';
import { AdaptiveRig, adaptiveXml, LIMIT } from '../../../support/adaptive.js';
import { configOf } from '../../../support/config.js';
import { PROJECT } from '../../../support/files.js';
import { SLOW } from '../../../support/slow.js';

const noisy = (reading, t) => reading + 400 * Math.sin(t * 12_345.678);
const hissing = (reading, t) => reading + 600 * ((Math.sin(t * 12.9898) * 43_758.5453) % 1);

describe('in simulation', () => {
  test.each([SUSTAINED, BURSTS])('it meets its targets under $name load, and a PID does not', SLOW, (load) => {
    const met = { adaptive: 0, pid: 0 };
    for (let seed = 1; seed <= 6; seed++) {
      const drawn = drawPlant(seed);
      const ideal = idealOf(drawn, load);
      for (const type in met) if (meetsTargets(trial(drawn, GOVERNORS[type], load, seed, ideal))) met[type]++;
    }
    expect(met.adaptive).toBe(6);
    expect(met.pid).toBeLessThan(3);
  });

  test('a sensor that lags does not make it swing', SLOW, () => {
    for (const seed of [13, 28, 29]) {
      const drawn = drawPlant(seed, { lag: 6 });
      const { percentOfIdeal } = trial(drawn, GOVERNORS.adaptive, SUSTAINED, seed, idealOf(drawn, SUSTAINED));
      expect(percentOfIdeal).toBeGreaterThan(96);
    }
  });

  test.each(FAN_CASES)('the fan of the $plant plant settles at about the slowest level that holds', SLOW, (each) => {
    for (const load of [SUSTAINED, BURSTS]) {
      const { overshoot, level, slowestThatHolds, lateChanges } = fanTrial(each, GOVERNORS.adaptive, load, 1, PROJECT);
      expect(overshoot).toBeLessThan(3);
      expect(level).toBeLessThanOrEqual(slowestThatHolds + 1.5);
      expect(lateChanges).toBeLessThanOrEqual(4);
    }
  });
});

describe('with a fan and a cap', () => {
  const watch = (options, seconds = 300) => {
    const rig = new AdaptiveRig({ fans: [10], ...options });
    const seen = [];
    rig.run(seconds, noisy, () => seen.push({ cap: rig.shares('cap')[0], fan: rig.shares('fan')[0] }));
    return { rig, seen, whileCapped: seen.filter(({ cap }) => cap > 0).map(({ fan }) => fan) };
  };

  test('a fan that is enough leaves the processor alone', () => {
    const { rig, whileCapped } = watch({ limit: 75_000 });
    expect([whileCapped, rig.peak < 75.5, rig.shares('fan')[0] < 1]).toEqual([[], true, true]);
  });

  test('the processor is slowed only with the fan at full speed', () => {
    const { rig, whileCapped } = watch({ limit: 60_000 });
    expect([[...new Set(whileCapped)], rig.peak < 61]).toEqual([[1], true]);
  });

  test('a fan of half the weight stops at half of its levels', () => {
    const { rig, whileCapped } = watch({ limit: 60_000, weights: { cap0: 2 } });
    expect([[...new Set(whileCapped)], rig.peak < 61]).toEqual([[0.5], true]);
  });

  test('a fan of no weight runs only once the cap cannot hold the limit', () => {
    expect(watch({ weights: { fan0: 0 } }).seen.filter(({ fan }) => fan > 0)).toEqual([]);
    const { rig } = watch({ limit: 34_000, weights: { fan0: 0 } });
    expect([rig.shares('fan')[0] > 0, rig.peak < 35]).toEqual([true, true]);
  });

  test.each([
    ['a sudden fall', '', (t) => (t < 100 ? LIMIT - 3000 : LIMIT - 35_000), 100],
    ['a start near the limit', 'period="1s"', (t) => LIMIT - 5000 + 1000 * (Math.round(t) % 2), 0],
  ])('a cap that %s brings for a moment does not leave the fan at full speed', (_, attributes, readingAt, from) => {
    const rig = new AdaptiveRig({ fans: [10], attributes }).run(from, (_die, t) => readingAt(t));
    rig.run(15, (_die, t) => readingAt(t));
    expect(rig.shares('')).toEqual([0, 0]);
  });

  test.each([
    ['100ms', 8, { dieSeconds: 0.3 }, (t) => (t % 12 < 4 ? 1 : 0.05)],
    ['1s', 1, { dieRise: 60, caseRise: 20 }, () => 1],
  ])('with a period of %s, a cap that keeps coming back does not make the fan hunt', (period, top, device, loadAt) => {
    const rig = new AdaptiveRig({ caps: [top], fans: [10], attributes: `period="${period}"` });
    Object.assign(rig.device, device);
    const speeds = [];
    rig.run(400, undefined, () => {
      rig.device.load = loadAt(rig.t);
      const [speed] = rig.shares('fan');
      if (speed !== speeds.at(-1)) speeds.push(speed);
    });
    expect(speeds.length).toBeLessThan(12);
  });

  test('a fan that it takes over from another voter is not slowed for an earlier false alarm', () => {
    const rig = new AdaptiveRig({ fans: [10], attributes: 'period="1s" when="other" is="0"' });
    const near = (_die, t) => LIMIT - 5000 + 1000 * (Math.round(t) % 2);
    expect(rig.run(15, near).shares('')).toEqual([0, 0]);
    Object.assign(rig, { other: 1 }).run(100, near);
    Object.assign(rig, { other: 0 }).run(30, () => LIMIT - 25_000);
    expect(rig.shares('')).toEqual([0, 1]);
  });

  test('a cap that is named like a fan still acts at once', () => {
    const engine = new Engine(configOf(adaptiveXml().replaceAll('cap0', 'fanless')));
    engine.step(0, [0, LIMIT + 2000]);
    expect(engine.controls[0].level).toBe(8);
  });
});

test('several caps move together, the heavier one faster', () => {
  const rig = new AdaptiveRig({ caps: [10, 10], weights: { cap0: 2 } }).run(300, noisy);
  const [heavy, light] = rig.shares('cap');
  expect([rig.peak < 71, light > 0]).toEqual([true, true]);
  expect(Math.abs(heavy - 2 * light)).toBeLessThanOrEqual(0.21);
});

test('it acts before the limit is reached', () => {
  const rig = new AdaptiveRig();
  let firstCappedAt;
  rig.run(60, undefined, (reading) => (firstCappedAt ??= rig.shares('cap')[0] > 0 ? reading : undefined));
  expect(firstCappedAt).toBeLessThanOrEqual(LIMIT + 400);
  expect(rig.peak).toBeLessThan(70.5);
});

test('between bursts that it could not catch in time, it keeps a cap, and lifts it once they have stopped', () => {
  const rig = new AdaptiveRig();
  Object.assign(rig.device, { dieSeconds: 0.2, caseRise: 120 });
  for (let burst = 0; burst < 12; burst++) {
    rig.device.load = 1;
    rig.run(20);
    rig.device.load = 0;
    rig.run(2);
  }
  expect(rig.die).toBeLessThan(65);
  expect(rig.shares('cap')[0]).toBeGreaterThan(0);
  expect(rig.run(120).shares('cap')).toEqual([0]);
});

test('hours of idling do not cost it any speed under the next load', SLOW, () => {
  const [fresh, idled] = [0, 4 * 3600].map((seconds) => {
    const rig = new AdaptiveRig();
    rig.device.load = 0.1;
    rig.run(seconds, hissing).device.load = 1;
    const seen = [];
    rig.run(100, hissing).run(200, hissing, () => seen.push(rig.die));
    expect(rig.peak).toBeLessThan(71);
    return seen.reduce((sum, celsius) => sum + celsius) / seen.length;
  });
  expect(idled).toBeGreaterThan(fresh - 0.8);
});

test('it reads seldom far from the limit, and ten times a second near it', () => {
  const rig = new AdaptiveRig();
  rig.device.load = 0;
  expect(rig.run(100).steps).toBeLessThan(70);
  rig.device.load = 1;
  const before = rig.run(200).steps;
  expect(rig.run(10).steps - before).toBeCloseTo(100, -1);
});

test('it finds the figures of the device, and says what it does not know yet', () => {
  const rig = new AdaptiveRig().run(0.1);
  expect(rig.governor.policy.learnt).toMatchObject({ responseSeconds: null, caps: { celsiusPerLevel: null } });
  const { responseSeconds, lagSeconds, noise, burstPerSecond, caps } = rig.run(200, noisy).governor.policy.learnt;
  const near = (truth) => expect.toSatisfy((value) => Math.abs(value / truth - 1) < 0.3);
  expect([responseSeconds, noise, burstPerSecond, caps.celsiusPerLevel]).toEqual([3, 0.3, 10, 3.4].map(near));
  expect(lagSeconds).toBeLessThan(0.3);
});

test('a reload of the same config changes nothing, and another limit keeps what was learnt', () => {
  const options = { fans: [10], limit: 60_000 };
  const [steady, reloaded] = [new AdaptiveRig(options), new AdaptiveRig(options)];
  const levelsOf = (rig) => {
    const levels = [];
    rig.run(30, noisy, () => levels.push(rig.shares('')));
    return levels;
  };
  for (const rig of [steady, reloaded]) rig.run(100, noisy);
  reloaded.reload(options);
  expect(levelsOf(reloaded)).toEqual(levelsOf(steady));

  const { responseSeconds } = reloaded.governor.policy.learnt;
  reloaded.reload({ ...options, limit: 63_000 });
  expect(reloaded.governor.policy.learnt.responseSeconds).toBe(responseSeconds);
  reloaded.run(60, noisy);
  expect([reloaded.peak < 64, reloaded.die > 61.5]).toEqual([true, true]);
});

test.each([
  ['without a limit', 'limit="70000"', '', 'schema'],
  ['with a limit in the wrong unit', 'limit="70000"', 'limit="70"', 'mixed-units'],
])('validate finds one %s', (_, right, wrong, code) => {
  const xml = `<thermanager>${adaptiveXml().replace(right, wrong)}</thermanager>`;
  const { findings } = lintSource({ ...configOf(adaptiveXml()).source, text: xml });
  expect(findings.filter((each) => each.code === code).map(({ message }) => message)).toEqual([
    expect.stringContaining('limit'),
  ]);
});

test.each([
  ['another voter moves its cap', { caps: [8] }],
  ['it has only a fan', { caps: [], fans: [8] }],
])('hours of idling teach it no false time constant while %s', SLOW, (_, options) => {
  const rig = new AdaptiveRig(options).run(100, noisy);
  rig.device.load = 0;
  for (let turn = 0; turn < 400; turn++) Object.assign(rig, { other: turn % 2 }).run(50, hissing);
  expect(rig.governor.policy.learnt.responseSeconds).toBeGreaterThan(1.5);
});
