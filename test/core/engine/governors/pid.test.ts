import { expect, test } from 'vitest';
import { runClosedLoop } from '../../../../src/core/sim/plant/closed-loop.js';
import { loadPlant } from '../../../../src/core/sim/plant/load.js';
import { controlXml, governed, repeated } from '../../../support/governors.js';
import { example } from '../../../support/plants.js';

const pid = (attributes, unit = 'C', actors = '<actor control="a"/>') =>
  governed(
    `${controlXml('a', { count: 11 })}${controlXml('b', { count: 11 })}
    <governor sensor="soc" type="pid" ${attributes}>${actors}</governor>`,
    unit,
  );

test.each([
  ['pid-frequency', 'reference', 60, 0.15],
  ['pid-powerclamp', 'laptop', 85, 0.05],
  ['pid-fan', 'laptop', 85, 0.03],
])('%s settles within 2 °C with only a target, and does not hunt', (config, plant, target, changesPerSecond) => {
  for (const seed of [1, 2, 3]) {
    let [farthest, changes] = [0, 0];
    runClosedLoop(example(config), loadPlant(plant), { seed, duration: 900 }, (t, _, events, model) => {
      if (t < 300) return;
      farthest = Math.max(farthest, Math.abs(model.temperature(0) - target));
      changes += events.filter(({ event }) => event === 'level').length;
    });
    expect(farthest).toBeLessThan(2);
    expect(changes / 600).toBeLessThan(changesPerSecond);
  }
});

test.each(Object.entries({ mC: 1000, dC: 10, C: 1 }))('gains are in percent per °C, for a sensor in %s', (unit, k) => {
  const levels = (gains, readings) => pid(`target="${60 * k}" ${gains}`, unit).levels(readings.map((c) => c * k));
  expect(levels('kp="5" ki="0"', [50, 64, 70, 90])).toEqual([0, 2, 5, 10]);
  expect(levels('kp="0" ki="2"', [65, 65, 65])).toEqual([1, 2, 3]);
  expect(levels('kp="0" ki="0" kd="10"', [40, 40, 55])).toEqual([0, 0, 3]);
});

test('a long time at either end does not wind it up', () => {
  const after = (seconds, extreme, then) => {
    const rig = pid('target="60"');
    rig.levels(repeated(seconds, extreme));
    return rig.levels(repeated(20, then));
  };
  expect(after(3000, 90, 55)).toEqual(after(30, 90, 55));
  expect(after(3000, 90, 55).at(-1)).toBe(0);
  expect(after(3000, 20, 70)).toEqual(after(30, 20, 70));
});

test('noise around the target changes no level', () => {
  const rig = pid('target="60"');
  rig.levels([...repeated(8, 65), ...repeated(20, 60)]);
  const levels = new Set(rig.levels(repeated(100, 61, 60, 59, 61)));
  expect([...levels]).toEqual([4]);
});

test('a heavier actor is used sooner, and both reach their last level', () => {
  const rig = pid('target="60" kp="5" ki="0"', 'C', '<actor control="a" weight="2"/><actor control="b"/>');
  expect([68, 80, 100].map((reading) => rig.step(reading).join())).toEqual(['4,2', '10,5', '10,10']);
});

/** The readings of a die that is at once 6 °C cooler for each level, and at level 0 would be at `hottest`. */
function instantDie(rig, hottest, steps) {
  let level = rig.engine.controls[0].level ?? 0;
  return Array.from({ length: steps }, () => {
    const celsius = hottest - 6 * level;
    [level] = rig.step(celsius);
    return celsius;
  });
}

test('default gains give way on a die that they would swing, and stated ones do not', () => {
  const settled = (gains) => new Set(instantDie(pid(`target="60" ${gains}`), 90, 60).slice(30));
  expect(settled('')).toEqual(new Set([60]));
  expect(Math.max(...settled('kp="2" ki="1"'))).toBeGreaterThan(70);
});

test('gains that gave way come back when it stays too hot', () => {
  const rig = pid('target="60"');
  instantDie(rig, 90, 60);
  expect(rig.levels(repeated(8, 70)).at(-1)).toBe(10);
});
