import { describe, expect, test } from 'vitest';
import { bareControl, configuration, sensors, stepperFor } from '../../support/engine.js';

/** The events of each reading in turn, joined. */
const through = (step, name, readings) => readings.map((reading, t) => step(t, { [name]: reading }).join(' '));

describe('thresholds', () => {
  test.each([
    [
      'set at the trigger and reset at the clear',
      [
        [null, null, { c: 0 }],
        [50, 45, { c: 1 }],
      ],
      [49, 50, 46, 45],
      ['c:0', 'c:1', '', 'c:0'],
    ],
    ['count the first reading as a rise', [[50, 45, { c: 1 }]], [70], ['c:1']],
    [
      'leave a control alone until its first vote, and withdraw the vote after',
      [[50, 45, { c: 1 }]],
      [40, 50, 40],
      ['', 'c:1', 'c:0'],
    ],
    ['never reset without a clear', [[50, null, { c: 1 }]], [50, -99], ['c:1', '']],
    [
      'let only the highest vote',
      [
        [50, 45, { c: 2 }],
        [60, 55, { d: 1 }],
      ],
      [50, 60],
      ['c:2', 'c:0 d:1'],
    ],
    [
      'break a tie for the later one',
      [
        [50, 45, { c: 2 }],
        [50, 45, { c: 1 }],
      ],
      [50],
      ['c:1'],
    ],
    [
      'rank the default as trigger 0, even below zero',
      [
        [null, null, { c: 0 }],
        [-20, -30, { c: 2 }],
      ],
      [-10, 5],
      ['c:0', ''],
    ],
    ['take a missing trigger as 0', [[null, -5, { c: 1 }]], [-1, 0, -5], ['', 'c:1', 'c:0']],
    [
      'with a clear above the trigger follow the direction',
      [[50, 60, { c: 1 }]],
      [55, 55, 54, 56],
      ['c:1', '', 'c:0', 'c:1'],
    ],
    ['count an undefined level as 0', [[50, 45, { c: 9 }]], [50], ['c:0']],
    [
      'skip the levels that one jump passes',
      [
        [50, 45, { c: 1 }],
        [60, 55, { c: 2 }],
      ],
      [65, 30],
      ['c:2', 'c:0'],
    ],
    [
      'never take a failed read for a number',
      [[50, 45, { c: 1 }]],
      [50, NaN, 46],
      ['c:1', 'sensor-lost', 'sensor-recovered'],
    ],
  ])('%s', (_, thresholds, readings, expected) => {
    const step = stepperFor(
      sensors('s') + bareControl('c', 2) + bareControl('d', 1) + configuration('s', ...thresholds),
    );
    expect(through(step, 's', readings)).toEqual(expected);
  });

  test('give their cause', () => {
    const { engine } = stepperFor(sensors('s') + bareControl('c', 1) + configuration('s', [50, 45, { c: 1 }]));
    expect(engine.step(0, [52])[0].cause).toEqual({ sensor: 's', reading: 52, reason: 'trigger', threshold: 50 });
    expect(engine.step(1, [44])[0].cause).toEqual({ sensor: 's', reading: 44, reason: 'clear', threshold: 45 });
  });
});

describe('reading', () => {
  const valuesOf = (resource, rows) => {
    const step = stepperFor(sensors('a', 'b') + `<resources>${resource}</resources>` + configuration('x'));
    return rows.map(([a, b], t) => (step(t, { a, b }), step.engine.sensors.get('x').value));
  };
  const members = '<resource name="a" weight="2"/><resource name="b" weight="-0.5"/>';

  test.each([
    ['an alias', '<resource name="x" type="alias" resource="a"/>', [[3], [NaN]], [3, NaN]],
    [
      'a union',
      `<resource name="x" type="union">${members}<resource name="typo"/></resource>`,
      [
        [-3, -7],
        [NaN, 2],
        [NaN, NaN],
      ],
      [-3, 2, NaN],
    ],
    [
      'a deadband',
      '<resource name="x" type="deadband" resource="a" size="2"/>',
      [[10], [12], [NaN], [8], [13]],
      [10, 10, NaN, 10, 13],
    ],
    [
      'a linear',
      `<resource name="x" type="linear" offset="1">${members}</resource>`,
      [
        [10, 4],
        [10, NaN],
      ],
      [19, NaN],
    ],
    [
      'a smooth',
      '<resource name="x" type="smooth" resource="a" time="1s"/>',
      [[0], [100], [100]],
      [0, 0, expect.closeTo(63.2, 1)],
    ],
    [
      'min and max',
      '<resource name="x" type="alias" resource="a" min="0" max="9"/>',
      [[-1], [0], [9], [10]],
      [NaN, 0, 9, NaN],
    ],
  ])('%s', (_, resource, rows, expected) => {
    expect(valuesOf(resource, rows)).toEqual(expected);
  });
});

describe('writing', () => {
  const RESOURCES = `<resources>
    <resource name="f" type="sysfs">/f</resource><resource name="cpu" type="cpufreq">/cpu</resource>
    <resource name="ro" type="sysfs-ro">/ro</resource><resource name="adc" type="msm-adc">/adc</resource>
    <resource name="tz" type="tz">/tz</resource><resource name="log" type="echo"/>
    <resource name="app" type="intent">an.ACTION</resource><resource name="second" type="alias" resource="f"/>
    <resource name="calm" type="deadband" resource="f" size="5"/>
    <resource name="all" type="union">${['cpu', 'typo', 'ro', 'adc', 'tz', 'second', 'log', 'app'].map((name) => `<resource name="${name}"/>`).join('')}</resource>
  </resources>`;
  const level = (number, resource, value) =>
    `<mitigation level="${number}"><value resource="${resource}">${value}</value></mitigation>`;
  const LADDER = configuration('s', [1, 0, { c: 1 }], [2, 1, { c: 2 }], [3, 2, { c: 3 }]);
  const stepper = (levels) => stepperFor(`${sensors('s')}${RESOURCES}<control name="c">${levels}</control>${LADDER}`);

  test('reaches every writable member of a union, in order', () => {
    expect(stepper(level(1, 'all', 7))(0, { s: 1 })).toEqual(['c:1', 'cpu=7', 'f=7', 'log=7', 'app=7']);
  });

  test('writes both blocks of a level that is defined twice', () => {
    expect(stepper(level(1, 'f', 'a') + level(1, 'f', 'b'))(0, { s: 1 })).toEqual(['c:1', 'f=a', 'f=b']);
  });

  test('drops what is within a deadband of the last value passed', () => {
    const step = stepper(level(1, 'calm', 10) + level(2, 'calm', 15) + level(3, 'calm', 16));
    expect(through(step, 's', [1, 2, 3])).toEqual(['c:1 f=10', 'c:2', 'c:3 f=16']);
  });
});

describe('a halt', () => {
  const halting = (name) =>
    `<control name="${name}"><mitigation level="1"><value resource="off"/></mitigation></control>`;
  const stepper = (delay) =>
    stepperFor(`${sensors('a', 'b')}<resources><resource name="off" type="halt" ${delay}/></resources>
      ${halting('c')}${halting('d')}${configuration('a', [90, 80, { c: 1 }])}${configuration('b', [90, 80, { d: 1 }])}`);

  test('without a delay fires at once, and once', () => {
    const step = stepper('');
    expect([step(0, { a: 90, b: 0 }), step(1)]).toEqual([['c:1', 'halt-armed', 'halt'], []]);
  });

  test('is cancelled when its level is left in time', () => {
    const step = stepper('delay="5"');
    step(0, { a: 90, b: 0 });
    expect([step(4.9, { a: 80 }), step(100)]).toEqual([['c:0', 'halt-cancelled'], []]);
  });

  test('keeps its first deadline while any level asks for it', () => {
    const step = stepper('delay="5"');
    step(0, { a: 90, b: 0 });
    expect([step(2, { b: 90 }), step(3, { a: 0 })]).toEqual([['d:1'], ['c:0']]);
    expect(step.engine.deadline).toBe(5);
    expect(step(5)).toEqual(['halt']);
  });
});
