import { expect, test } from 'vitest';
import { configuration, stepperFor } from '../../support/engine.js';

/** The reading, in tens, is the vote. */
function xmlOf(attributes, { levels = [0, 1, 2, 3, 4], halting = -1, voter = '' } = {}) {
  const mitigations = levels.map(
    (level) => `<mitigation level="${level}">${level === halting ? '<value resource="off"/>' : ''}</mitigation>`,
  );
  const thresholds = levels.map((level) => [level * 10, level * 10 - 1, { c: level }]);
  return `<resources><resource name="s" type="sysfs-ro">/s</resource><resource name="off" type="halt" delay="5"/></resources>
    <control name="c" ${attributes}>${mitigations.join('')}</control>${voter || configuration('s', ...thresholds)}`;
}

/** Steps at each of the engine's deadlines, as a simulation does. */
function runOut(step, until = 1000) {
  const seen = [];
  for (let t = step.engine.deadline; t <= until; t = step.engine.deadline)
    seen.push(...step(t).map((each) => `${t} ${each}`));
  return seen;
}

function fallenFromTop(attributes, options) {
  const step = stepperFor(xmlOf(attributes, options));
  step(0, { s: 40 });
  return Object.assign(step, { first: step(1, { s: 0 }) });
}

test.each([
  ['hold="10s"', [], ['11 c:0']],
  ['hold="10s" fall="2s"', [], ['11 c:3', '13 c:2', '15 c:1', '17 c:0']],
  ['fall="2s"', ['c:3'], ['3 c:2', '5 c:1', '7 c:0']],
  ['hold="0s" fall="0s"', ['c:0'], []],
])('a control with %s comes down on time', (attributes, atOnce, later) => {
  const step = fallenFromTop(attributes);
  expect([step.first, runOut(step)]).toEqual([atOnce, later]);
});

test('the way down goes through the levels that are defined', () => {
  expect(runOut(fallenFromTop('hold="1s" fall="1s"', { levels: [0, 2, 4] }))).toEqual(['2 c:2', '3 c:0']);
});

test('a rise is at once, and starts the hold again', () => {
  const step = fallenFromTop('hold="10s" fall="2s"');
  runOut(step, 13);
  expect([step(14, { s: 30 }), step(15, { s: 0 })]).toEqual([['c:3'], []]);
  expect(runOut(step)).toEqual(['25 c:2', '27 c:1', '29 c:0']);
});

test('a lower vote that wobbles does not keep a higher level', () => {
  const step = fallenFromTop('hold="10s"');
  for (let t = 2; t <= 10; t++) expect(step(t, { s: t % 2 ? 20 : 10 })).toEqual([]);
  expect(runOut(step)).toEqual(['11 c:2', '20 c:1']);
});

test('a late step does not shift the falls after it', () => {
  const step = fallenFromTop('hold="10s" fall="2s"');
  expect([step(13.5), runOut(step)]).toEqual([['c:2'], ['15 c:1', '17 c:0']]);
});

test('a level that halts is left at once', () => {
  expect(fallenFromTop('hold="10s" fall="2s"', { halting: 4 }).first).toEqual(['c:0', 'halt-cancelled']);
});

test('the way down skips a level that halts, but a vote for it does not wait', () => {
  const options = { halting: 3 };
  expect(runOut(fallenFromTop('hold="1s" fall="9s"', options))).toEqual(['2 c:2', '11 c:1', '20 c:0']);
  expect(fallenFromTop('hold="10s"', options)(2, { s: 30 })).toEqual(['c:3', 'halt-armed']);
});

test('a late fall names the clear and the reading that caused it', () => {
  const { engine } = fallenFromTop('hold="10s"');
  expect(engine.step(11, [5])[0].cause).toEqual({ sensor: 's', reading: 0, reason: 'clear', threshold: 39 });
  expect(engine.step(12, [20])[0].cause).toEqual({ sensor: 's', reading: 20, reason: 'trigger', threshold: 20 });
});

test('a reload keeps the clocks, with the new times', () => {
  const step = stepperFor(xmlOf('hold="20s" fall="1s"'));
  step.engine.adopt(fallenFromTop('hold="10s"').engine);
  expect([step(5, { s: 0 }), runOut(step)]).toEqual([[], ['21 c:3', '22 c:2', '23 c:1', '24 c:0']]);
});

test('a reload that renumbers the levels holds the one in the same place', () => {
  const step = stepperFor(xmlOf('hold="10s"', { levels: [0, 5, 6, 7, 8] }));
  step.engine.adopt(fallenFromTop('hold="10s"').engine);
  expect([step(5, { s: 0 }), runOut(step)]).toEqual([['c:8'], ['11 c:0']]);
});

test('a reload that drops the hold ends it', () => {
  const step = stepperFor(xmlOf(''));
  step.engine.adopt(fallenFromTop('hold="10s"').engine);
  expect(step(5, { s: 0 })).toEqual(['c:0']);
});

test('after a crash the held level is held again, unless it halts by now', () => {
  const memory = JSON.parse(JSON.stringify(fallenFromTop('hold="10s"').engine.remember()));
  const [same, halting] = [stepperFor(xmlOf('hold="10s"')), stepperFor(xmlOf('hold="10s"', { halting: 4 }))];
  for (const { engine } of [same, halting]) engine.resume(memory, false);
  expect([same(0, { s: 0 }), runOut(same)]).toEqual([['c:4'], ['10 c:0']]);
  expect(halting(0, { s: 0 })).toEqual(['c:0']);
});

test('after a sleep the hold starts again', () => {
  const step = fallenFromTop('hold="10s"');
  step.engine.forgetHistory();
  expect([step(50), runOut(step)]).toEqual([[], ['60 c:0']]);
});

test('step-wise does not climb from a level that is only held', () => {
  const voter = '<governor sensor="s" type="step-wise" trigger="50"><actor control="c"/></governor>';
  const step = stepperFor(xmlOf('hold="10s"', { voter }));
  const events = Array.from({ length: 30 }, (_, t) => step(t, { s: 60 + (t % 2) }));
  expect(events.flat()).toEqual(['c:1', 'c:2']);
});

test('<levels> with a value for off spaces the levels from 1', () => {
  const { engine } = stepperFor(`<resources><resource name="fan" type="pwm" chip="x" channel="pwm1"/></resources>
    <control name="c"><levels resource="fan" off="auto" from="100" to="200" count="3"/></control>`);
  const values = engine.controls[0].levels.map(({ level, writes }) => `${level}=${writes[0].value}`);
  expect(values).toEqual(['0=auto', '1=100', '2=150', '3=200']);
});
