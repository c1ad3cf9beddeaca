import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readLog, refusalOf } from '../../support/trace.js';

const logOf = (stamps, header = 'time') => `${header},temp\n${stamps.map((stamp) => `${stamp},50\n`).join('')}`;
const timesOf = async (...args) => (await readLog(...args)).times;

describe('forms of time', () => {
  test.each([
    ['100', '107.5', 7.5],
    ['1773835200.25', '1773835207.75', 7.5],
    ['1773835200250', '1773835207750', 7.5],
    ['1773835200250000', '1773835207750000', 7.5],
    ['46099.5', '46099.50008680556', 7.5],
    ['2026-03-18T12:59:59.5Z', '2026-03-18T13:00:07Z', 7.5],
    ['2026-03-29T01:59:58+01:00', '2026-03-29T03:00:03+02:00', 5],
    ['2026-03-29 01:59:58+01', '2026-03-29 03:00:03+02', 5],
    ['Sun Mar 29 01:59:58 CET 2026', 'Sun Mar 29 03:00:03 CEST 2026', 5],
    ['2026-03-18_23:59:58', '2026-03-19_00:00:03', 5],
    ['2026-03-18_12-06-24', '2026-03-18_12-06-29', 5],
    ['20260318235958', '20260319000003', 5],
    ['"2026-03-18 12:00:00,250"', '"2026-03-18 12:00:05,750"', 5.5],
    ['28.2.2026 23:59:58', '1.3.2026 0:00:03', 5],
    ['3/18/2026 11:59:58 AM', '3/18/2026 12:00:03 PM', 5],
    ['12/31/2025 11:59:58 PM', '1/1/2026 12:00:03 AM', 5],
    ['31/01/26 23:59:58', '01/02/26 00:00:03', 5],
    ['18-Mar-2026 12:00:00', '18-Mar-2026 12:00:05', 5],
    ['"March 18, 2026 12:00"', '"March 18, 2026 12:01"', 60],
    ['Mar 18 23:59:58', 'Mar 19 00:00:03', 5],
    ['2026-03-18 23:59:55', '2026-03-19', 5],
    ['23:59:58', '00:00:03', 5],
    ['0:59:58', '1:00:03', 5],
    ['59:58.5', '59:59.75', 1.25],
  ])('%s to %s', async (first, second, seconds) => {
    expect(await timesOf(logOf([first, second]))).toEqual([0, seconds]);
  });

  test.each([
    ['time [ms]', 0.03],
    ['elapsed_ms', 0.03],
    ['millis', 0.03],
    ['Time (min)', 1800],
    ['uptime', 30],
    ['Elapsed Time (s)', 30],
  ])('the header %s', async (header, seconds) => {
    expect(await timesOf(logOf([10, 40], header))).toEqual([0, seconds]);
  });

  test('a date and a time in two columns, in either order', async () => {
    expect(await timesOf(logOf(['2026-03-18,12:00:00', '2026-03-20,12:00:00'], 'day,clock'))).toEqual([0, 172_800]);
    expect(await timesOf(logOf(['12:00:00,2026-03-18', '12:00:00,2026-03-20'], 'clock,day'))).toEqual([0, 172_800]);
  });

  test('thousands marks are told from a clock that starts again', async () => {
    expect(await timesOf(logOf([0, 800, '"1,000"', '"1,200"']))).toEqual([0, 800, 1000, 1200]);
    expect(await timesOf(logOf(['0.000', '800.000', '1.000', '1.200']))).toEqual([0, 800, 800, 800.2]);
  });

  test('a column that the user names', async () => {
    expect(await timesOf(logOf([10, 40], 'tick'), { time: 'tick', timeUnit: 'ms' })).toEqual([0, 0.03]);
  });

  test('a frequency is not taken for seconds since 1970', async () => {
    expect(await refusalOf(readLog('temp,clock\n50,1500000000\n51,1800000000\n'))).toContain('has no time column');
  });

  test('stamps that are read from the bytes agree with Date', async () => {
    const steps = fc.array(fc.integer({ min: 0, max: 900_000 }), { minLength: 1, maxLength: 60, size: 'max' });
    await fc.assert(
      fc.asyncProperty(steps, async (milliseconds) => {
        let sum = 0;
        const offsets = [0, ...milliseconds.map((step) => (sum += step))];
        const stamps = offsets.map((offset) => new Date(Date.UTC(2025, 11, 31, 22) + offset).toISOString());
        expect(await timesOf(logOf(stamps))).toEqual(offsets.map((offset) => offset / 1000));
      }),
      { numRuns: 40 },
    );
  });
});

describe('doubtful times', () => {
  test('day and month do not matter within one day', async () => {
    expect(await readLog(logOf(['01/02/2026 10:00:00', '01/02/2026 10:00:05']))).toMatchObject({
      times: [0, 5],
      notices: '',
    });
  });

  test('across midnight, the order that leaves no gap is taken and named', async () => {
    const log = await readLog(logOf(['01/02/2026 23:59:58', '01/03/2026 00:00:03']));
    expect(log.times).toEqual([0, 5]);
    expect(log.notices).toContain('Took month first');
  });

  test('otherwise the user must say', async () => {
    const content = logOf(['01/02/2026 10:00:00', '02/02/2026 10:00:00']);
    expect(await refusalOf(readLog(content))).toMatch(/log.csv:3: the day and the month[^]*--date-order dmy/);
    expect(await timesOf(content, { dateOrder: 'dmy' })).toEqual([0, 86_400]);
    expect(await timesOf(content, { dateOrder: 'mdy' })).toEqual([0, 31 * 86_400]);
  });

  test('a step back takes no time, and is reported', async () => {
    const log = await readLog(logOf([0, 5, 5, 10, 2, 7]));
    expect(log.times).toEqual([0, 5, 5, 10, 10, 15]);
    expect(log.notices).toContain('Time goes backwards once: line 6 (by 8 s)');
  });

  test('newest first is refused', async () => {
    expect(await refusalOf(readLog(logOf([15, 10, 5, 0])))).toMatch(/log.csv:3: time goes backwards[^]*oldest first/);
  });

  test.each([
    [[0, 1000, 2000], 'as the time in seconds'],
    [['12:00', '12:01'], 'hours:minutes'],
    [[0, 1, 2, 5000, 5001], 'longest gap between rows is 4998 s, before line 5'],
  ])('%j gets a notice', async (stamps, notice) => {
    expect((await readLog(logOf(stamps))).notices).toContain(notice);
  });
});

describe('awkward times', () => {
  test.each([
    [
      ['Dec 31 23:59:55', 'Jan 1 00:00:00', 'Jan 1 00:00:05', 'Jan 1 01:00:00'],
      [0, 5, 10, 3605],
    ],
    [
      ['Feb 28 23:59:55', 'Mar 1 00:00:00', 'Mar 1 00:00:05'],
      [0, 5, 10],
    ],
    [
      ['Feb 28 23:59:55', 'Feb 29 00:00:00', 'Mar 1 00:00:00'],
      [0, 5, 86405],
    ],
    [
      ['2024-02-28 23:59:55', '2024-03-01 00:00:00'],
      [0, 86405],
    ],
    [
      [1773835200, 1773835205, 17738, 1773835215, 1773835220],
      [0, 5, 5, 15, 20],
    ],
    [
      [1773835200, 1773835205, 177381773835210, 1773835215],
      [0, 5, 15],
    ],
  ])('%j', async (stamps, times) => {
    expect(await timesOf(logOf(stamps))).toEqual(times);
  });

  test('of date -Ins', async () => {
    const log = '2026-03-18T12:00:00,250000000+01:00 48.3\n2026-03-18T12:00:05,750000000+01:00 50.1\n';
    expect(await readLog(log)).toMatchObject({ times: [0, 5.5], values: [48.3, 50.1] });
  });

  test('a time of day without colons is not taken for seconds', async () => {
    const log = logOf([125935, 125945, 125955, 130005, 130015]);
    expect(await refusalOf(readLog(log))).toContain('without colons');
    expect(await timesOf(log, { timeUnit: 's' })).toEqual([0, 10, 20, 4070, 4080]);
  });

  test('a rising temperature is not one', async () => {
    expect(await refusalOf(readLog('48.3,1200\n55,1200\n60,1200\n70,1200\n'))).toContain('no time column');
  });
});
