import { describe, expect, test } from 'vitest';
import { readLog, refusalOf, replayLog } from '../../support/trace.js';

const rows = (count, row) => Array.from({ length: count }, (_, index) => `${row(index)}\n`).join('');
const stamp = (seconds) => new Date(Date.UTC(2026, 2, 4) + seconds * 1000).toISOString();
/** Device 0 is hot, and each wanders a little. */
const heat = (device, round) => [90, 40, 55, 41][device] + (round % 5 > 2 ? 1 : 0);
const ofDevice = (device, rounds = 20) => Array.from({ length: rounds }, (_, round) => heat(device, round));
const fourDevices = (row) => rows(80, (index) => row(index % 4, index >> 2, heat(index % 4, index >> 2)));

describe('devices that take turns get a column each', () => {
  test.each([
    ['an index', 'temp', `time,index,temp\n${fourDevices((d, r, c) => `${r},${d},${c}`)}`],
    [
      'a host and an index',
      'temp',
      `time,host,index,temp,load\n${fourDevices((d, r, c) => `${r},${'ab'[d >> 1]},${d % 2},${c},5`)}`,
    ],
    ['bursts of times', 'temp', `time,temp\n${fourDevices((d, r, c) => `${stamp(r + d / 1000)},${c}`)}`],
    ['whole seconds', 'temp', `time,temp\n${fourDevices((_, r, c) => `${r},${c}`)}`],
    ['readings alone', 'temp', `temp\n${fourDevices((_, __, c) => c)}`, 1],
    [
      'a repeated header',
      'temperature.gpu',
      fourDevices((d, _, c) => `${d ? '' : 'temperature.gpu, fan.speed [%]\n'}${c}, 30 %`),
      1,
    ],
  ])('by %s', async (_, column, log, step = undefined) => {
    const first = await readLog(log, { column, step });
    expect(first).toMatchObject({ values: ofDevice(0), times: [...Array(20).keys()] });
    expect(first.notices).toContain('take turns among 4 devices');
    const third = first.trace.columns.filter(({ name }) => name === column)[2];
    expect((await readLog(log, { column: third.header, step })).values).toEqual(ofDevice(2));
  });

  test('so a halt of the first is not hidden by the others', async () => {
    const log = `time,temp\n${fourDevices((d, r, c) => `${stamp(r * 2 + d / 1000)},${d ? c : 99}`)}`;
    expect((await replayLog(log, undefined, { map: { soc: 'temp' } })).summary.haltedAt).toBe(10);
  });

  test('a round that lacks a row is a failed read, and shifts no later one', async () => {
    const log = `time,temp\n${fourDevices((d, r, c) => (r === 7 && d === 1 ? '' : `${stamp(r + d / 1000)},${c}`))}`;
    expect((await readLog(log, { column: 'temp@2' })).values).toEqual(ofDevice(2).with(7, null));
  });

  describe('with one time a round, and readings that are close', () => {
    const close = (device) => 60 + device * 2;
    const logOf = (timeOf) =>
      `time,temp\n${rows(240, (row) => (timeOf(row) === undefined ? '' : `${stamp(timeOf(row))},${close(row % 4)}`))}`;

    test.each([1, 60])('a missing row is refused, at %d s a round', async (period) => {
      const log = logOf((row) => (row === 121 ? undefined : (row >> 2) * period));
      expect(await refusalOf(readLog(log))).toMatch(/:122: the rounds straddle two times[^]*--devices 4/);
    });

    test.each([
      ['quickly', 0, 1.02],
      ['slowly', 0.9, 1.002],
    ])('rounds that drift %s across a second are read', async (_, start, period) => {
      const log = logOf((row) => Math.floor(start + (row >> 2) * period + (row % 4) * 0.015));
      expect((await readLog(log, { column: 'temp@3' })).values).toEqual(Array(60).fill(close(3)));
    });
  });

  test('series at their own pace hold their readings, each in its unit', async () => {
    const log = `time,sensor,value,unit\n${rows(12, (t) => (t % 3 ? `${t},fan,900,rpm` : `${t},cpu,${100 + t},°F`))}`;
    expect(await readLog(log, { column: 'cpu' })).toMatchObject({
      times: [0, 3, 6, 9],
      values: [100, 103, 106, 109],
      column: { unit: 'F' },
    });
  });

  test('--devices overrides what was found', async () => {
    const log = `time,temp\n${fourDevices((d, r, c) => `${r * 4 + d},${c}`)}`;
    expect((await readLog(log)).notices).toContain('add --devices');
    expect((await readLog(log, { devices: 4, column: 'temp@3' })).values).toEqual(ofDevice(3));
    expect((await readLog(`time,temp\n${fourDevices((_, r, c) => `${r},${c}`)}`, { devices: 1 })).values).toHaveLength(
      80,
    );
  });

  test('one that only shows after the first rows is refused', async () => {
    const log = `time,device,temp\n${rows(1500, (t) => `${t},sda,40`)}${rows(9, (t) => `${t},sdb,70`)}`;
    expect(await refusalOf(readLog(log))).toMatch(/:1502: column "device" shows a device[^]*--where '#2=sda'/);
  });
});

test.each([
  ['two readings a second', `time,temp\n${rows(60, (row) => `${row >> 1},${40 + (row >> 2)}`)}`],
  ['a made-up swing', `time,gpu\n${rows(60, (row) => `${row},${row % 2 ? 80 : 60}`)}`],
  ['phases', `time,type,temp\n${rows(60, (row) => `${row},${row % 20 < 10 ? 'idle' : 'burn'},${40 + (row % 20)}`)}`],
  [
    'the busiest process',
    `time,name,temp\n${rows(60, (row) => `${row},${['cc', 'ld', 'sh'][((row * row) % 7) % 3]},${40 + row}`)}`,
  ],
])('%s are one device', async (_, log) => expect((await readLog(log)).values).toHaveLength(60));

describe('what cannot be true', () => {
  test.each([
    ['nanoseconds as seconds', rows(300, (row) => `${row * 1e8},50`), {}, '--time-unit'],
    ['milliseconds as seconds', rows(30, (row) => `${row * 1000},50`), {}, 'ms would make that 1 s'],
    ['centuries by a flag', rows(300, (row) => `${row * 1e8},50`), { timeUnit: 's' }, 'would last 947 years'],
    ['a clock that stands still', rows(30, () => '12:00:00,50'), {}, 'would last 0 s'],
  ])('%s', async (_, log, options, reason) => {
    expect(await refusalOf(readLog(`elapsed,temp\n${log}`, options))).toContain(reason);
  });

  test('a clock that is set from 1970 adds no time', async () => {
    const log = await readLog(
      'time,temp\n1970-01-01 00:00:10,40\n1970-01-01 00:00:15,41\n2026-03-04 12:00:00,42\n2026-03-04 12:00:05,43\n',
    );
    expect(log.times).toEqual([0, 5, 5, 10]);
    expect(log.notices).toContain('clock being set');
  });

  test('a sensor that is always 0', async () => {
    expect(await refusalOf(replayLog(`time,soc\n${rows(20, (t) => `${t},0`)}`))).toContain('nothing but 0');
  });
});
