import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lintSource } from '../../../../src/core/lint/lint.js';
import { decodeSource } from '../../../../src/core/text/source.js';
import { bareControl, sensors, stepperFor } from '../../../support/engine.js';
import { SLOW } from '../../../support/slow.js';

const attribute = (name, value) => (value === null ? '' : ` ${name}="${value}"`);

/** Each step is `[trigger, clear]`, for the levels from 1. */
function stairs(sensor, steps, more = '') {
  const elements = steps.map(
    ([trigger, clear], index) =>
      `<step level="${index + 1}"${attribute('trigger', trigger)}${attribute('clear', clear)}/>`,
  );
  return `<governor sensor="${sensor}" type="stairs" ${more}><actor control="fan"/>${elements.join('')}</governor>`;
}

const configWith = (...governors) => sensors('a', 'b', 'c') + bareControl('fan', 4) + governors.join('');

/** Returns a function from readings to the level at which the control settles. */
function settlerFor(xml) {
  const step = stepperFor(xml);
  let t = 0;
  const settle = (readings, seconds = 5) => {
    for (let turn = 0; turn < seconds; turn++) step(t++, readings);
    return step.engine.controls[0].level;
  };
  return Object.assign(settle, { engine: step.engine });
}

test('a sensor holds a level that another has reached', () => {
  const settle = settlerFor(configWith(stairs('a', [[60, 54]]), stairs('b', [[50, 45]])));
  const rows = [
    [30, 30],
    [30, 47],
    [60, 47],
    [30, 47],
    [30, 44],
  ];
  expect(rows.map(([a, b]) => settle({ a, b }, 1))).toEqual([0, 0, 1, 1, 0]);
});

test('it follows a reading between two periods', () => {
  const step = stepperFor(configWith(stairs('a', [[60, 54]], 'period="10s"')));
  step(0, { a: 30 });
  expect([step(0.1, { a: 60 }), step(0.2, { a: 53 })]).toEqual([['fan:1'], ['fan:0']]);
});

test('inside a band, it starts at the higher level, also after a loss', () => {
  const settle = settlerFor(configWith(stairs('a', [[60, 54]])));
  expect([57, 50, 57].map((a) => settle({ a }))).toEqual([1, 0, 0]);
  expect([settle({ a: NaN }, 12), settle({ a: 57 })]).toEqual([4, 1]);
});

test('without steps it only guards its sensor', () => {
  const settle = settlerFor(configWith(stairs('a', [[60, 54]]), stairs('b', [])));
  expect([settle({ a: 30, b: 120 }), settle({ b: NaN }, 12), settle({ b: 30 })]).toEqual([0, 4, 0]);
});

const limit = fc.integer({ min: 30, max: 60 });
const step = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(limit, fc.nat(10)).map(([trigger, band]) => [trigger, trigger - band]) },
  { weight: 1, arbitrary: fc.tuple(fc.constant(null), fc.option(limit)) },
);
const flight = fc.array(step, { minLength: 4, maxLength: 4 });
const reading = fc.integer({ min: 15, max: 65 });
const rows = fc.array(fc.tuple(reading, reading, reading), { minLength: 1, maxLength: 25 });
const flights = fc.tuple(flight, flight, flight);
const xmlOf = (all) => configWith(...all.map((steps, index) => stairs('abc'[index], steps)));

test('the level goes up while any sensor is hot, and down while all are cool', SLOW, () => {
  const property = fc.property(flights, rows, (all, readings) => {
    const settle = settlerFor(xmlOf(all));
    let level = 4;
    for (const row of readings) {
      const any = (index, which) => all.some((steps, at) => row[at] >= (steps[index][which] ?? Infinity));
      while (level < 4 && any(level, 0)) level++;
      while (level > 0 && !any(level - 1, 1)) level--;
      expect(settle({ a: row[0], b: row[1], c: row[2] })).toBe(level);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('the loss of any one sensor brings the top level, whatever the others read', () => {
  const property = fc.property(flights, rows, fc.constantFrom('a', 'b', 'c'), (all, readings, lost) => {
    const settle = settlerFor(xmlOf(all));
    for (const [a, b, c] of readings) settle({ a, b, c }, 1);
    expect(settle({ [lost]: NaN }, 12)).toBe(4);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('validate finds a level that does not exist, and a clear above its trigger', () => {
  const governor = stairs('a', [[60, 65]]).replace(
    '</governor>',
    '<step level="9" trigger="80" clear="70"/></governor>',
  );
  const { findings } = lintSource(decodeSource(Buffer.from(`<thermanager>${configWith(governor)}</thermanager>`), 'x'));
  const errors = findings.filter(({ severity }) => severity === 'error').map(({ code }) => code);
  expect(errors).toEqual(['clear-above-trigger', 'unknown-level']);
});

const THIRD = `<configuration sensor="c">
  <threshold><mitigation name="fan" level="0"/></threshold>
  <threshold trigger="80" clear="79"><mitigation name="fan" level="4"/></threshold>
</configuration>`;
const TWO_STEPS = [
  [60, 54],
  [70, 64],
];

test('when a third voter lets go, they keep only the steps whose clear is still exceeded', () => {
  const settle = settlerFor(configWith(stairs('a', TWO_STEPS), stairs('b', TWO_STEPS), THIRD));
  const rows = [{ a: 30, b: 30, c: 30 }, { a: 56, b: 66 }, { c: 90 }, { c: 30 }, { b: 30 }, { a: 30 }];
  expect(rows.map((row) => settle(row, 1))).toEqual([0, 1, 4, 2, 1, 0]);
});

test('a level that only a hold keeps in force is not taken for a vote', () => {
  const xml = configWith(stairs('a', TWO_STEPS)).replace('<control name="fan"', '<control name="fan" hold="10s"');
  const settle = settlerFor(xml);
  expect([settle({ a: 75 }), settle({ a: 30 }, 2), settle({ a: 66 }, 2), settle({}, 20)]).toEqual([2, 2, 2, 1]);
});

test('switched off by its when, it holds nothing, and switched on it climbs at once', () => {
  const settle = settlerFor(configWith(stairs('a', TWO_STEPS, 'when="c" is="1"'), stairs('b', TWO_STEPS)));
  const rows = [{ a: 75, b: 30, c: 1 }, { c: 0 }, { c: 1 }];
  expect(rows.map((row) => settle(row, 1))).toEqual([2, 0, 2]);
});

test.each([
  ['a sleep', (engine) => (engine.forgetHistory(), engine)],
  ['a reload', (engine, next) => (next.adopt(engine), next)],
  ['a crash', (engine, next) => (next.resume(engine.remember(), false), next)],
])('a level that is held for a sensor outlasts %s, also if that sensor answers late', (_, carryOver) => {
  const xml = configWith(stairs('a', TWO_STEPS), stairs('b', TWO_STEPS));
  const settle = settlerFor(xml);
  settle({ a: 75, b: 66 });
  expect(settle({ a: 30 })).toBe(2);
  const engine = carryOver(settle.engine, settlerFor(xml).engine);
  const levels = [NaN, NaN, 66, 66, 30].map((b, index) => {
    engine.step(10 + index, [30, b]);
    return engine.controls[0].level;
  });
  expect(Math.min(...levels.slice(0, 2))).toBeGreaterThanOrEqual(2);
  expect(levels.slice(2)).toEqual([2, 2, 0]);
});

test('validate warns of a step without a trigger that nothing gets past', () => {
  const blocked = stairs('a', [
    [null, 54],
    [70, 64],
  ]);
  const warns = (...voters) =>
    lintSource(decodeSource(Buffer.from(`<thermanager>${configWith(...voters)}</thermanager>`), 'x')).findings.some(
      ({ code }) => code === 'idle-actor',
    );
  const settle = settlerFor(configWith(blocked));
  expect([settle({ a: 30 }), settle({ a: 120 })]).toEqual([0, 0]);
  expect([warns(blocked), warns(blocked, blocked.replace('"a"', '"b"'))]).toEqual([true, true]);
  expect([warns(blocked, stairs('b', TWO_STEPS)), warns(blocked, THIRD)]).toEqual([false, false]);
});
