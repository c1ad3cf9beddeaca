import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Envelope } from '../../../../src/core/sim/observe/envelope.js';
import { SLOW } from '../../../support/slow.js';
import { ladderXml, replayLog, socTrace } from '../../../support/trace.js';

const HEAT_AND_COOL = socTrace([50, 72, 81, 'N/A', 76, 74, 60, 70], 4);

describe('summaries', () => {
  test('of a trace worked out on paper', async () => {
    const { summary } = await replayLog(HEAT_AND_COOL);
    expect(summary).toMatchObject({ samples: 8, duration: 28, halted: false });
    expect(summary.controls.cpu).toEqual({
      transitions: 5,
      timeInLevel: { 0: 8, 1: 8, 2: 12 },
      highestLevel: 2,
      flapping: null,
    });
    expect(summary.sensors.soc).toEqual({
      min: 50_000,
      max: 81_000,
      mean: 69_000,
      unit: 'mC',
      failedReads: 1,
      timeAbove: { 70000: 16, 80000: 4, 95000: 0 },
    });
  });

  test('agree with plain arithmetic on any readings', SLOW, async () => {
    const readings = fc.array(fc.integer({ min: 60, max: 99 }), { minLength: 2, maxLength: 80, size: 'max' });
    await fc.assert(
      fc.asyncProperty(readings, async (celsius) => {
        const { summary } = await replayLog(socTrace(celsius, 1), ladderXml({ perDegree: 1 }));
        const { min, max, mean, timeAbove } = summary.sensors.soc;
        expect([min, max]).toEqual([Math.min(...celsius), Math.max(...celsius)]);
        expect(mean).toBeCloseTo(celsius.reduce((a, b) => a + b) / celsius.length, 5);
        for (const point of [70, 80, 95]) {
          expect(timeAbove[point]).toBe(celsius.slice(0, -1).filter((value) => value >= point).length);
        }
        expect(Object.values(summary.controls.cpu.timeInLevel).reduce((a, b) => a + b)).toBe(summary.duration);
      }),
      { numRuns: 40 },
    );
  });

  test('quick turns are flapping, and slow ones are not', async () => {
    const swings = [60, 72, 60, 72, 60, 72];
    const flappingOf = async (...args) => (await replayLog(socTrace(...args))).summary.controls.cpu.flapping;
    expect(await flappingOf([...swings, ...Array(20).fill(72), ...swings], 5)).toEqual({
      episodes: 2,
      firstAt: 10,
      seconds: 40,
    });
    expect(await flappingOf(swings, 60)).toBeNull();
  });

  test('the timeline is bounded, and still counts every event', async () => {
    const { runs } = await replayLog(socTrace(Array.from({ length: 2001 }, (_, row) => (row % 2 ? 72 : 60))));
    expect([runs[0].timeline.length, runs[0].eventCount]).toEqual([500, 2000]);
  });
});

describe('assertions', () => {
  test.each([
    [{ kind: 'max-level', control: 'cpu', limit: 2 }, 2, null],
    [{ kind: 'max-level', control: 'cpu', limit: 1 }, 2, 8],
    [{ kind: 'max-transitions', control: 'cpu', limit: 5 }, 5, null],
    [{ kind: 'max-transitions', control: 'cpu', limit: 3 }, 5, 24],
    [{ kind: 'max-time-above', control: 'cpu', level: 1, limit: 12 }, 12, null],
    [{ kind: 'max-time-above', control: 'cpu', level: 0, limit: 6.5 }, 20, 10.5],
    [{ kind: 'no-halt' }, 0, null],
  ])('%j', async (assertion, actual, failedAt) => {
    const { verdicts } = await replayLog(HEAT_AND_COOL, ladderXml(), { assertions: [assertion] });
    expect(verdicts).toEqual([{ ...assertion, actual, failedAt, passed: failedAt === null }]);
  });

  test('a level that lasts to the end counts, and a halt fails at the moment it fires', async () => {
    const assertions = [{ kind: 'max-time-above', control: 'cpu', level: 1, limit: 30 }, { kind: 'no-halt' }];
    const { verdicts } = await replayLog(socTrace([50, 96, 96], 60), ladderXml(), { assertions });
    expect(verdicts.map(({ failedAt }) => failedAt)).toEqual([90, 70]);
  });
});

describe('comparing two configs', () => {
  test.each([
    ['trigger="80000"', 'trigger="72000"', { t: 5, control: 'cpu', levels: [1, 2] }],
    ['>600000<', '>700000<', { t: 10, resource: 'cpu', values: ['600000', '700000'] }],
    ['delay="10"', 'delay="2"', { t: 12, halt: ['armed', 'halted'] }],
    ['trigger="80000"', 'trigger="80500"', null],
  ])('%s against %s', async (from, to, difference) => {
    const { firstDifference } = await replayLog(socTrace([50, 72, 96, 96]), [
      ladderXml(),
      ladderXml().replace(from, to),
    ]);
    expect(firstDifference).toEqual(difference);
  });

  test('each gets the readings in its own unit', async () => {
    const { runs, firstDifference } = await replayLog(HEAT_AND_COOL, [ladderXml(), ladderXml({ perDegree: 10 })]);
    expect(runs.map(({ summary }) => summary.sensors.soc.max)).toEqual([81_000, 810]);
    expect(firstDifference).toBeNull();
  });
});

describe('the envelope of a chart', () => {
  const seriesOf = (values, capacity) => {
    const envelope = new Envelope(capacity);
    values.forEach((value, t) => envelope.add(t, value));
    return envelope.toSeries();
  };

  test('keeps a short series as it is', () => {
    expect(seriesOf([3, NaN, 5, 5], 4)).toEqual({ times: [0, 1, 2, 3], values: [3, null, 5, 5] });
  });

  test('keeps the extremes and the last value of a long one, each at its own time', () => {
    fc.assert(
      fc.property(fc.array(fc.integer(), { minLength: 1, maxLength: 500, size: 'max' }), (values) => {
        const series = seriesOf(values, 8);
        expect(series.values.length).toBeLessThanOrEqual(8 * 3 + 1);
        expect(series.values).toEqual(expect.arrayContaining([Math.min(...values), Math.max(...values)]));
        expect([series.times[0], series.values.at(-1)]).toEqual([0, values.at(-1)]);
        expect(series.times.map((t) => values[t])).toEqual(series.values);
        expect(series.times).toEqual(series.times.toSorted((a, b) => a - b));
      }),
    );
  });
});

test('a halt that is still armed at the end fails no-halt when it is due, and a cancelled one does not', async () => {
  const verdictOn = async (readings) =>
    (await replayLog(socTrace(readings), ladderXml(), { assertions: [{ kind: 'no-halt' }] })).verdicts[0];
  expect(await verdictOn([50, 96, 97])).toMatchObject({ passed: false, actual: 0, failedAt: 15 });
  expect(await verdictOn([50, 96, 60])).toMatchObject({ passed: true });
});
