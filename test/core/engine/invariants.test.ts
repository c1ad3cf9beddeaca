import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bareControl, configuration, sensors, stepperFor } from '../../support/engine.js';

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

test('the level is the highest vote', () => {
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

test('a reading that stays inside a band changes nothing', () => {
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

test('the order of thresholds with distinct triggers is irrelevant', () => {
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
