import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../../../src/core/engine/engine.js';
import { AdaptiveRig, adaptiveXml, LIMIT } from '../../../support/adaptive.js';
import { configOf } from '../../../support/config.js';
import { controlXml, governed, repeated } from '../../../support/governors.js';
import { SLOW } from '../../../support/slow.js';

/** As the manual states them, in seconds from the first reading over the limit. Its steps may add two periods. */
const PROMISED = { cap: 10, fan: 30 };
const RUNS = Number(process.env.ADAPTIVE_RUNS ?? 60);

const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const levelCounts = fc.array(fc.integer({ min: 1, max: 20 }), { maxLength: 2 });
const weight = fc.constantFrom(0, 0.1, 1, 1, 5);
const setups = fc
  .record({
    caps: levelCounts,
    fans: levelCounts,
    weights: fc.record({ cap0: weight, cap1: weight, fan0: weight, fan1: weight }),
    period: fc.constantFrom(0.1, 0.1, 0.5, 2),
    onLoss: fc.constantFrom('protect', 'hold', 'release'),
    pace: fc.constantFrom('', '', 'hold="5s" fall="1s"'),
  })
  .filter(({ caps, fans }) => caps.length + fans.length > 0)
  .map((setup) => ({ ...setup, attributes: `period="${setup.period}s" on-loss="${setup.onLoss}"` }));

/** What it is taught first: any device, with actors that may be dead, and with readings that may be nonsense. */
const lessons = fc.array(
  fc.record({
    seconds: between(1, 60),
    device: fc.record({
      dieSeconds: between(0.2, 15),
      dieRise: between(0, 60),
      caseRise: between(0, 80),
      load: fc.constantFrom(0, 0.4, 1, 1),
      capsWork: fc.constantFrom(true, true, false),
      fansWork: fc.constantFrom(true, true, false),
    }),
    other: fc.constantFrom(0, 0, 1),
    sensor: fc.constantFrom('true', 'true', 'noisy', 'whole', 'spiky', 'lost', 'stuck', 'wild'),
    then: fc.constantFrom('nothing', 'nothing', 'sleep', 'reload', 'other levels', 'other limit'),
  }),
  { maxLength: 6 },
);

const wobble = (t) => Math.sin(t * 12_345.678);
const SENSORS = {
  true: (reading) => reading,
  noisy: (reading, t) => reading + 1500 * wobble(t),
  whole: (reading) => 1000 * Math.round(reading / 1000),
  spiky: (reading, t) => reading + (Math.abs(wobble(t)) > 0.99 ? 50_000 * wobble(t) : 0),
  lost: () => NaN,
  stuck: () => LIMIT - 1,
  wild: (_, t) => 2e9 * wobble(t),
};

function interrupt(rig, setup, what) {
  const more = (counts) => counts.map((count) => count + 3);
  if (what === 'sleep') rig.engine.forgetHistory();
  if (what === 'reload') rig.reload(setup);
  if (what === 'other levels') rig.reload({ ...setup, caps: more(setup.caps), fans: more(setup.fans) });
  if (what === 'other limit') rig.reload({ ...setup, limit: LIMIT - 4000 });
}

function taught(setup, history) {
  const rig = new AdaptiveRig(setup);
  for (const { seconds, device, other, sensor, then } of history) {
    Object.assign(rig, { device, other }).run(seconds, SENSORS[sensor]);
    interrupt(rig, setup, then);
  }
  rig.other = 0;
  return rig;
}

/** In m°C over the limit. One that falls towards the limit looks as if all were well, and never gets there. */
const excesses = fc.oneof(
  fc.constantFrom(1, 100, 900, 30_000).map((excess) => () => excess),
  fc.constantFrom(1, 5, 20).map((seconds) => (t) => 1 + 20_000 * Math.exp(-t / seconds)),
  fc.constant((t) => 1 + 400 * (1 + wobble(t))),
  fc.constant((t) => (wobble(t) > 0.95 ? 60_000 : 200)),
);
const upsets = fc.constantFrom('nothing', 'sleep', 'reload', 'other levels', 'other limit', 'loss');

test('whatever it has learnt, a reading that stays over the limit brings the last levels in time', SLOW, () => {
  const property = fc.property(
    setups,
    lessons,
    excesses,
    upsets,
    between(0.3, 8),
    (setup, history, excess, upset, every) => {
      const rig = taught(setup, history);
      // The first reading may come just after a step, and a governor with fans alone steps twice a second at most.
      const slack = 2 * Math.max(setup.period, setup.caps.length > 0 ? 0 : 0.5) + 1e-6;
      const start = rig.t;
      let checked = 0;
      const check = (reading) => {
        for (const [kind, seconds] of Object.entries(PROMISED)) {
          if (Number.isNaN(reading) || rig.t - start < seconds + slack) continue;
          const below = rig.shares(kind).filter((share) => share < 1);
          if (below.length > 0) throw new Error(`A ${kind} is at ${below} of its levels after ${rig.t - start} s.`);
          checked++;
        }
      };
      while (rig.t < start + 50) {
        rig.run(every, (_, t) => LIMIT + excess(t - start), check);
        if (upset === 'loss') rig.run(every, SENSORS.lost, check);
        else interrupt(rig, setup, upset);
      }
      expect(checked).toBeGreaterThan(0);
    },
  );
  fc.assert(property, { numRuns: 3 * RUNS });
});

test.each([
  ['is barely over the limit, where the forecast would let it stay', () => 1],
  ['falls fast towards the limit', (seconds) => Math.max(1, 9000 - 2000 * seconds)],
])('a reading that %s eases no cap, and brings the last level', (_, excess) => {
  const rig = new AdaptiveRig().run(100);
  const shares = rig.shares('cap');
  rig.run(
    PROMISED.cap + 0.3,
    (_, t) => LIMIT + excess(t - 100),
    () => shares.push(...rig.shares('cap')),
  );
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test('a fan is not eased while the reading is over the limit, even if the cap could hold it', () => {
  // A fan that weighs less than the cap has room to slow down for as long as the cap has levels left.
  const atFullSpeed = () => new AdaptiveRig({ fans: [10], weights: { fan0: 0.1 } }).run(100).run(35, () => LIMIT + 100);
  const undisturbed = atFullSpeed();
  let due = Infinity;
  undisturbed.run(200, undefined, () => {
    if (undisturbed.shares('fan')[0] < 1) due = Math.min(due, undisturbed.t);
  });
  expect(due).toBeLessThan(Infinity);

  const rig = atFullSpeed();
  rig.run(due - 1 - rig.t).run(3, (reading) => Math.max(reading, LIMIT + 1));
  expect(rig.shares('fan')).toEqual([1]);
});

test('whatever it has learnt, a cool and idle machine gets level 0 back', SLOW, () => {
  const property = fc.property(setups, lessons, (setup, history) => {
    const rig = taught(setup, history);
    rig.run(60, () => LIMIT - 30_000);
    expect(rig.shares('cap').filter(Boolean)).toEqual([]);
    rig.run(120, () => LIMIT - 30_000);
    expect(rig.shares('fan').filter(Boolean)).toEqual([]);
  });
  fc.assert(property, { numRuns: RUNS });
});

test('whatever it has learnt, it comes to hold a sound device near its limit', SLOW, () => {
  const property = fc.property(lessons, (history) => {
    const rig = taught({ caps: [8], fans: [] }, history);
    rig.reload({});
    rig.device = new AdaptiveRig().device;
    rig.run(400);
    const seen = [];
    rig.run(60, undefined, () => seen.push(rig.die));
    expect(Math.max(...seen)).toBeLessThan(71);
    expect(Math.max(...seen)).toBeGreaterThan(68.5);
  });
  fc.assert(property, { numRuns: RUNS / 3 });
});

test.each([
  ['2s', 15_000],
  ['100ms', 8000],
])('with a period of %s, wild readings do not leave a cap on at %d m°C under the limit', (period, room) => {
  for (const caps of [[1], [8]]) {
    const rig = new AdaptiveRig({ caps, attributes: `period="${period}"` }).run(16, SENSORS.wild);
    expect(rig.run(400, () => LIMIT - room).shares('cap')).toEqual([0]);
  }
});

test('a stalled fan leaves the limit to the cap, and a dead cap to the fan', () => {
  for (const broken of [{ fansWork: false }, { capsWork: false }]) {
    const rig = new AdaptiveRig({ fans: [10] }).run(100);
    Object.assign(rig.device, broken);
    rig.run(200);
    expect(rig.peak).toBeLessThan(71.5);
  }
});

test('it holds the limit when another voter lets go of the cap', () => {
  const rig = new AdaptiveRig().run(100);
  Object.assign(rig, { other: 1 }).run(60);
  expect(rig.die).toBeLessThan(60);
  Object.assign(rig, { other: 0 }).run(100);
  expect([rig.peak < 71, rig.die > 68.5]).toEqual([true, true]);
});

test.each([
  ['hot', 45_000, 0.1, 10],
  ['cold', -45_000, 0.1, 10],
  ['hot', 45_000, 0.35, 90],
  ['cold', -45_000, 0.35, 90],
])('a %s spike of %d m°C for %d s lets no heat through, and is forgotten in %d s', (_, error, seconds, later) => {
  const rig = new AdaptiveRig().run(100);
  rig.run(seconds, (reading) => reading + error).run(later);
  expect([rig.peak < 71, rig.die > 68]).toEqual([true, true]);
});

test('after a crash it keeps its levels until it has seen that there is room', () => {
  const rig = new AdaptiveRig({ fans: [10], limit: 55_000 }).run(200);
  const before = [rig.shares('cap')[0], rig.shares('fan')[0]];
  const memory = JSON.parse(JSON.stringify(rig.engine.remember()));
  rig.engine = new Engine(configOf(adaptiveXml({ fans: [10], limit: 55_000 })));
  rig.engine.resume(memory, false);
  rig.run(0.05);
  expect(before[0]).toBeGreaterThan(0);
  expect([rig.shares('cap')[0] >= before[0], rig.shares('fan')[0]]).toEqual([true, before[1]]);
  expect(rig.run(60).peak).toBeLessThan(56);
});

test('it never votes for a level that halts, and takes actors that have no other', () => {
  const halting = (name, level) =>
    controlXml(name, { count: level }).replace(
      '</control>',
      `<mitigation level="${level}"><value resource="off"/></mitigation></control>`,
    );
  const actors = '<actor control="a"/><actor control="b"/>';
  const rig = governed(
    `${halting('a', 4)}${halting('b', 1)}<governor sensor="soc" type="adaptive" limit="70000">${actors}</governor>`,
  );
  rig.levels([...repeated(40, 120_000), ...repeated(15, NaN)]);
  expect(rig.engine.controls.map(({ level }) => level)).toEqual([3, 0]);
  expect(rig.events.filter(({ event }) => event.startsWith('halt'))).toEqual([]);
});
