import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bareControl, configuration, sensors, stepperFor } from '../../support/engine.js';
import { SLOW } from '../../support/slow.js';

const threshold = fc
  .tuple(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 30 }), fc.integer({ min: 0, max: 5 }))
  .map(([trigger, band, level]) => [trigger, trigger - band, { c: level }]);
const ladder = fc.uniqueArray(threshold, { selector: ([trigger]) => trigger, minLength: 1, maxLength: 6 });
const reading = fc.integer({ min: -40, max: 110 });
const trace = fc.array(reading, { minLength: 1, maxLength: 40 });

const stepperOn = (...ladders) =>
  stepperFor(
    sensors('s0', 's1', 's2') +
      bareControl('c', 5) +
      ladders.map((each, index) => configuration(`s${index}`, ...each)).join(''),
  );

/** The rule in its plainest form: a threshold is set if its trigger was reached later than its clear. */
function voteOf(thresholds, readings) {
  const isSet = ([trigger, clear]) =>
    readings.findLastIndex((value) => value >= trigger) > readings.findLastIndex((value) => value <= clear);
  return thresholds.filter(isSet).sort(([a], [b]) => b - a)[0]?.[2].c ?? 0;
}

test('the level is the highest vote', SLOW, () => {
  const rows = fc.array(fc.tuple(reading, reading, reading), { maxLength: 30 });
  fc.assert(
    fc.property(fc.tuple(ladder, ladder, ladder), rows, (ladders, readings) => {
      const step = stepperOn(...ladders);
      readings.forEach(([s0, s1, s2], t) => {
        step(t, { s0, s1, s2 });
        const votes = ladders.map((each, index) =>
          voteOf(
            each,
            readings.slice(0, t + 1).map((row) => row[index]),
          ),
        );
        expect(step.engine.controls[0].level ?? 0).toBe(Math.max(...votes));
      });
    }),
  );
});

test('a reading that stays inside a band changes nothing', SLOW, () => {
  const shares = fc.array(fc.double({ min: 0.001, max: 0.999, noNaN: true }), { minLength: 1 });
  fc.assert(
    fc.property(ladder, trace, shares, (thresholds, history, wander) => {
      const step = stepperOn(thresholds);
      const last = history.at(-1) + 0.5;
      [...history, last].forEach((s0, t) => step(t, { s0 }));
      const edges = [-50, 120, ...thresholds.flatMap(([trigger, clear]) => [trigger, clear])];
      const low = Math.max(...edges.filter((edge) => edge < last));
      const high = Math.min(...edges.filter((edge) => edge > last));
      expect(wander.flatMap((share, t) => step(100 + t, { s0: low + share * (high - low) }))).toEqual([]);
    }),
  );
});

test('the order of thresholds with distinct triggers is irrelevant', SLOW, () => {
  const twoOrders = ladder.chain((each) =>
    fc.tuple(fc.constant(each), fc.shuffledSubarray(each, { minLength: each.length })),
  );
  fc.assert(
    fc.property(twoOrders, trace, (orders, readings) => {
      const [first, second] = orders.map((each) => stepperOn(each));
      readings.forEach((s0, t) => expect(second(t, { s0 })).toEqual(first(t, { s0 })));
    }),
  );
});

test('with conditions, the level is the highest vote among those that hold or cannot be read', SLOW, () => {
  const rows = fc.array(fc.tuple(reading, fc.constantFrom(0, 1, 2, NaN)), { maxLength: 30 });
  fc.assert(
    fc.property(fc.tuple(ladder, ladder), rows, (ladders, readings) => {
      const voters = ladders.map((each, is) => configuration('s', ...each).replace('>', ` when="mode" is="${is}">`));
      const step = stepperFor(sensors('s', 'mode') + bareControl('c', 5) + voters.join(''));
      readings.forEach(([s, mode], t) => {
        step(t, { s, mode });
        const history = readings.slice(0, t + 1).map((row) => row[0]);
        const votes = ladders.map((each, is) => (Number.isNaN(mode) || mode === is ? voteOf(each, history) : 0));
        expect(step.engine.controls[0].level ?? 0).toBe(Math.max(...votes));
      });
    }),
  );
});

const pacedXml = (attributes, thresholds, halting) =>
  `${sensors('s')}<resources><resource name="off" type="halt" delay="3"/></resources>${bareControl('c', 5)
    .replace('>', ` ${attributes}>`)
    .replace(
      `level="${halting}"/>`,
      `level="${halting}"><value resource="off"/></mitigation>`,
    )}${configuration('s', ...thresholds)}`;
const levelOf = ({ engine }) => engine.controls[0].level ?? 0;

test(
  'with hold and fall, the level is the highest that any earlier vote still calls for, a reload or not',
  SLOW,
  () => {
    const seconds = fc.integer({ min: 0, max: 4 });
    fc.assert(
      fc.property(ladder, trace, seconds, seconds, fc.nat(40), (thresholds, readings, hold, fall, reloadAt) => {
        const xml = pacedXml(`hold="${hold}s" fall="${fall}s"`, thresholds);
        let step = stepperFor(xml);
        const votes = [];
        let [level, fellAt] = [0, -Infinity];
        readings.forEach((s, t) => {
          if (t === reloadAt) {
            const former = step.engine;
            (step = stepperFor(xml)).engine.adopt(former);
          }
          step(t, { s });
          votes.push(voteOf(thresholds, readings.slice(0, t + 1)));
          const held = Math.max(...votes.slice(-1 - hold));
          if (held >= level || fall === 0) level = held;
          else if (t >= fellAt + fall) [level, fellAt] = [level - 1, t];
          expect(levelOf(step)).toBe(level);
        });
      }),
    );
  },
);

test('hold and fall never cool less, change no halt, and put no halting level in force', SLOW, () => {
  fc.assert(
    fc.property(ladder, trace, fc.integer({ min: 1, max: 5 }), (thresholds, readings, halting) => {
      const [slow, plain] = ['hold="2s" fall="1s"', ''].map((each) => stepperFor(pacedXml(each, thresholds, halting)));
      readings.forEach((s, t) => {
        const [ours, theirs] = [slow, plain].map((step) => step(t, { s }).filter((each) => each.startsWith('halt')));
        expect(ours).toEqual(theirs);
        expect(levelOf(slow)).toBeGreaterThanOrEqual(levelOf(plain));
        expect(levelOf(slow) === halting).toBe(levelOf(plain) === halting);
      });
    }),
  );
});
