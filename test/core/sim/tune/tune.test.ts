/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { idealMeanMhz } from '../../../../bench/ideal-limiter.js';
import { lintSource } from '../../../../src/core/lint/lint.js';
import { loadPlant, runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { classicNotes } from '../../../../src/core/sim/tune/classic.js';
import { tune } from '../../../../src/core/sim/tune/tune.js';
import { configOf } from '../../../support/config.js';
import { example, examplePath } from '../../../support/plants.js';

const quickly = (name, plant, options) => tune(example(name), loadPlant(plant), { quick: true, ...options });
const withoutTuned = (text) =>
  text.replace(/ (trigger|clear|at|target|limit|kp|ki|period|switch-on|sustainable-power|k-po|k-pu|k-i)="[^"]*"/g, '');

test('a tuned PID comes within 1% and 1 °C of the ideal limiter, on noise that it has not seen', () => {
  const plant = loadPlant('reference');
  const ideal = idealMeanMhz(plant, 60, 900);
  expect(ideal).toBeCloseTo(981, -0.5);
  const tuned = configOf(tune(example('pid-frequency'), plant, { limit: 60 }).source.text);
  for (const seed of [501, 502, 503]) {
    const { meanMhz, peak, levelChanges } = runClosedLoop(tuned, plant, { seed });
    expect(meanMhz / ideal).toBeGreaterThanOrEqual(0.99);
    expect(peak).toBeLessThanOrEqual(61);
    expect(levelChanges).toBeLessThan(900);
  }
});

test.each([
  ['phone', 'phone', 62],
  ['adaptive', 'laptop', 70],
  ['fan-curve', 'laptop', 80],
  ['fair-share', 'laptop', 70],
  ['power-allocator', 'big-little', 68],
])('%s is brought under a lower limit, and only its numbers change', (name, plant, limit) => {
  const { source, checks, notes } = quickly(name, plant, { limit });
  expect(notes.join()).not.toMatch('untested');
  expect(checks[0].before.peak).toBeGreaterThan(limit + 1);
  expect(checks[0].after.peak).toBeLessThanOrEqual(limit + 1);
  expect(withoutTuned(source.text)).toBe(withoutTuned(example(name).source.text));
  expect(lintSource(source).findings).toEqual([]);
});

test('thresholds stay in order and under the halt, and other sensors keep theirs', () => {
  const { source, interval, changes } = quickly('phone', 'phone', { limit: 98 });
  const rungs = (config) => config.configurations.map(({ thresholds }) => thresholds.map((t) => [t.trigger, t.clear]));
  const [[, ...soc], ...others] = rungs(configOf(source.text));
  expect(soc.at(-1)).toEqual([110, 100]);
  for (const side of [0, 1]) expect(soc.every((rung, at) => at === 0 || rung[side] > soc[at - 1][side])).toBe(true);
  expect(others).toEqual(rungs(example('phone')).slice(1));
  expect([interval, changes.length]).toEqual([5, 3]);
});

test('a governor becomes plain thresholds, and its comments stay', () => {
  const text = readFileSync(examplePath('pid-frequency'), 'utf8').replace('<actor', '<!-- the cap --><actor');
  const { source, checks, notes } = tune(configOf(text), loadPlant('reference'), {
    limit: 60,
    shape: 'thresholds',
    quick: true,
  });
  expect(source.text).not.toMatch('<governor');
  expect(notes.at(-1)).toMatch("Sony's daemon cannot run the new config yet: it does not know zone= (line 8).");
  expect(source.text).toMatch('<!-- the cap -->');
  expect(lintSource(source).findings).toEqual([]);
  expect(checks[0]).toMatchObject({ ok: true, after: { meanMhz: expect.toSatisfy((mhz) => mhz > 900) } });
  expect(checks.map(({ scenario }) => scenario).join()).toBe(
    'sustained,bursts,air +10 °C,plant 20% worse,plant 20% better,adaptive polling',
  );
});

test("names what Sony's daemon lacks, each once, and nothing in a classic config", () => {
  expect(classicNotes(example('pid-fan'))[0]).toMatch(
    'type="hwmon" (line 8), type="pwm" (line 9), <levels> (line 14), <governor> (line 22).',
  );
  expect(classicNotes(example('phone'))).toEqual([]);
});

test('thresholds get a PID, and stay above the limit as its backstop', () => {
  const { source } = quickly('raspberry-pi', 'fanless-board', { limit: 75, shape: 'pid' });
  const { governors, configurations } = configOf(source.text);
  expect(governors).toMatchObject([{ type: 'pid', sensor: 'soc', actors: [{ control: 'cpu' }] }]);
  const triggers = configurations.map(({ thresholds }) => thresholds.slice(1).map(({ trigger }) => trigger));
  expect(triggers).toEqual([[79_000, 81_000, 83_000], [95_000]]);
});

test('says when the plant is too cool to test the settings', () => {
  const { notes } = quickly('raspberry-pi', 'fanless-board', { limit: 90, ambient: -40 });
  expect(notes.at(-1)).toMatch(/^The plant gets no hotter than [\d.]+ °C, so the new settings above that are untested/);
});

test('the seed decides the result', () => {
  const text = (seed) => quickly('raspberry-pi', 'fanless-board', { limit: 70, seed }).source.text;
  const first = text(1);
  expect(text(1)).toBe(first);
  expect(text(2)).not.toBe(first);
});

test.each([
  [{ limit: 45 }, 'No setting holds 45 °C'],
  [{ limit: 96 }, 'the config halts at 95 °C'],
  [{ limit: 70, map: new Map([['cpu', 'none']]) }, 'has nothing to tune'],
  [{ limit: 70, sensor: 'skin' }, 'has no sensor "skin"'],
])('refuses %j', (options, message) => {
  expect(() => quickly('raspberry-pi', 'fanless-board', options)).toThrow(message);
});
