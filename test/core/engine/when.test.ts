import { describe, expect, test } from 'vitest';
import { Engine } from '../../../src/core/engine/engine.js';
import { PollSchedule, SLOWEST_POLL } from '../../../src/core/engine/poll-schedule.js';
import { configOf } from '../../support/config.js';
import { bareControl, configuration, sensors, stepperFor } from '../../support/engine.js';
import { replayLog } from '../../support/trace.js';

const BASE = `${sensors('s', 'ac')}${bareControl('c', 20)}
  <resources><resource name="off" type="halt" delay="5"/></resources>
  <control name="stop"><mitigation level="1"><value resource="off"/></mitigation></control>`;

const only = (is, voter, more = '') => voter.replace(' sensor=', ` when="ac" is="${is}" ${more} sensor=`);
const ladder = (level = 1) => configuration('s', [70, 60, { c: level }]);
const halting = (clear = 80) => configuration('s', [100, clear, { stop: 1 }]);
const pid = (target) => `<governor sensor="s" type="pid" target="${target}"><actor control="c"/></governor>`;

/** Takes one step a second through `[s, ac]` pairs, and gives the events of each. */
function play(step, rows, start = 0) {
  return rows.map(([s, ac], t) => step(start + t, { s, ac }).join(' '));
}
const played = (voters, ...rows) => play(stepperFor(BASE + voters), rows);

test('it votes while the reading has the value, or fails', () => {
  const events = played(only(0, ladder()), [75, 1], [75, 0], [75, 2], [75, NaN], [75, 1]);
  expect(events).toEqual(['', 'c:1', 'c:0', 'sensor-lost c:1', 'sensor-recovered c:0']);
});

test('a level that falls names the reading that switched its voter off', () => {
  const step = stepperFor(BASE + only(0, ladder()));
  step(0, { s: 75, ac: 0 });
  expect(step.engine.step(1, [75, 1])[0].cause).toEqual({ sensor: 'ac', reading: 1, reason: 'switched-off' });
});

test('thresholds set and reset while it is off', () => {
  expect(played(only(0, ladder()), [75, 1], [65, 1], [65, 0]).at(-1)).toBe('c:1');
  expect(played(only(0, ladder()), [75, 0], [55, 1], [65, 0]).at(-1)).toBe('');
});

test('one voter takes over from another without a level between', () => {
  expect(played(only(0, ladder(3)) + only(1, ladder(1)), [75, 0], [75, 1], [75, 0])).toEqual(['c:3', 'c:1', 'c:3']);
});

describe('a halt', () => {
  test.each([80, null])('with the clear %s is not armed by a trigger that was reached while it was off', (clear) => {
    const events = played(only(0, halting(clear)), [105, 1], [90, 1], [90, 0], [100, 0]);
    expect(events).toEqual(['', '', '', 'stop:1 halt-armed']);
  });

  test('is cancelled when its voter goes off, and armed at once if it comes on too hot', () => {
    const events = played(only(0, halting()), [105, 0], [105, 1], [105, 0]);
    expect(events).toEqual(['stop:1 halt-armed', 'stop:0 halt-cancelled', 'stop:1 halt-armed']);
  });

  test('keeps its deadline when a voter that asks for it too takes over', () => {
    const rows = [0, 1, 0, 1, 0, 1].map((ac) => [105, ac]);
    expect(played(only(0, halting()) + only(1, halting()), ...rows).slice(1)).toEqual(['', '', '', '', 'halt']);
  });

  test('is not armed when its voter comes on without a reading', () => {
    expect(played(only(0, halting(), 'on-loss="hold"'), [105, 1], [NaN, 1], [NaN, 0]).at(-1)).toBe('');
  });
});

test.each([
  ['protect', 50, 'c:1'],
  ['hold', 75, 'c:1'],
  ['hold', 50, ''],
  ['release', 75, ''],
])('a sensor lost while it is off follows on-loss="%s" from %s only when it comes on', (onLoss, last, expected) => {
  const voter = only(0, ladder(), `on-loss="${onLoss}" grace="1s"`);
  expect(played(voter, [last, 1], [NaN, 1], [NaN, 1], [NaN, 1], [NaN, 0])).toEqual([
    '',
    'sensor-lost',
    '',
    '',
    expected,
  ]);
});

describe('a governor', () => {
  const steady = (seconds, row) => Array.from({ length: seconds }, () => row);

  test('comes on as at a start, whatever it had learnt and however hot it was meanwhile', () => {
    const [used, fresh] = [stepperFor(BASE + only(0, pid(60))), stepperFor(BASE + pid(60))];
    play(used, [...steady(50, [90, 0]), ...steady(50, [90, 1])]);
    expect(used.engine.deadline).toBe(Infinity);
    expect(play(used, steady(20, [65, 0]), 100)).toEqual(play(fresh, steady(20, [65, 0])));
  });

  test('goes on from the level of the voter that it takes over from', () => {
    const step = stepperFor(BASE + only(1, ladder(12)) + only(0, pid(75)));
    expect(play(step, [[75, 1], ...steady(5, [75, 0])]).join('')).toBe('c:12');
  });
});

test('the edges of a voter that is off do not hurry the polls', () => {
  const delays = [1, 0].map((ac) => {
    const step = stepperFor(BASE + only(0, ladder()));
    step(0, { s: 69, ac });
    return new PollSchedule(step.engine).next(0);
  });
  expect(delays).toEqual([SLOWEST_POLL, 0.25]);
});

test('a condition that nothing feeds always holds', () => {
  const engine = new Engine(configOf(BASE + only(0, ladder())), { fed: new Set(['s']) });
  expect(engine.step(0, [75])).toMatchObject([{ event: 'level', to: 1 }]);
});

describe('on a reload', () => {
  function reloaded(before, rows, after) {
    const [old, step] = [stepperFor(BASE + before), stepperFor(BASE + after)];
    play(old, rows);
    step.engine.adopt(old.engine);
    return step;
  }

  test('a halt that was latched while off arms neither its own successor nor another', () => {
    const voters = only(0, halting()) + only(1, halting(95));
    const step = reloaded(
      voters,
      [
        [105, 1],
        [90, 1],
      ],
      only(1, halting(85)) + only(0, halting()),
    );
    expect(
      play(
        step,
        [
          [90, 1],
          [90, 0],
        ],
        2,
      ),
    ).toEqual(['', '']);
    expect(reloaded(only(0, halting()), [[105, 1]], halting())(1, { s: 90 })).toEqual([]);
  });

  test('two edited governors that differ only in when each keep their own state', () => {
    const rows = Array.from({ length: 30 }, () => [64, 1]);
    const step = reloaded(only(0, pid(50)) + only(1, pid(60)), rows, only(1, pid(60), 'grace="9s"') + only(0, pid(51)));
    const unbroken = play(stepperFor(BASE + pid(60)), [...rows, ...rows]).slice(30);
    expect(play(step, rows, 30)).toEqual(unbroken);
  });

  test('a new condition holds until it has been read', () => {
    const step = reloaded(ladder(), [[75, 1]], only(0, ladder()));
    expect(
      play(
        step,
        [
          [65, NaN],
          [65, 1],
        ],
        1,
      ),
    ).toEqual(['sensor-lost', 'sensor-recovered c:0']);
  });
});

test('after a crash each voter gets its own record, in whatever order they stand now', () => {
  const [onBattery, onMains] = [only(0, ladder(3), 'on-loss="hold"'), only(1, ladder(1), 'on-loss="hold"')];
  const [old, step] = [stepperFor(BASE + onBattery + onMains), stepperFor(BASE + onMains + onBattery)];
  old(0, { s: 75, ac: 1 });
  step.engine.resume(JSON.parse(JSON.stringify(old.engine.remember())), false);
  expect(step(0, { s: NaN, ac: 1 })).toEqual(['sensor-lost', 'c:1']);
});

test('a replay follows a column for the condition, and still pairs the only sensor with the only temperature', async () => {
  const xml = `<thermanager>${BASE}${only(0, ladder())}</thermanager>`;
  const { events } = await replayLog('time,temp_c,ac\n0,75,1\n5,75,0\n9,75,1\n', xml);
  expect(events.map(({ t, to }) => [t, to])).toEqual([
    [5, 1],
    [9, 0],
  ]);
});
