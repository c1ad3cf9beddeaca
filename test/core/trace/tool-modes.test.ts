import { expect, test } from 'vitest';
import { readLog, refusalOf } from '../../support/trace.js';

const HEATS = [50, 53, 57, 62, 64, 69];
const rounds = (round) => HEATS.map((heat, t) => `${round(heat, t)}\n`).join('');
const date = (t) => `Mon Jan  5 10:00:0${t} UTC 2026`;

test.each([
  ['#3', 'CPU Temp', rounds((c, t) => `${date(t)}\nCPU Temp | ${c} degrees C | ok\nSys Temp | 40 degrees C | ok`)],
  ['#6', 'CPU Temp', rounds((c, t) => `${date(t)}\nSys Temp | 40 degrees C | ok\nCPU Temp | ${c} degrees C | ok`)],
  [
    '#3',
    'CPU Temp',
    rounds((c, t) => `${date(t)}\nCPU Temp | ${c} degrees C | ok\nFan | ${t === 1 ? 'no reading' : '900 RPM'} | ok`),
  ],
  ['#2', 'CPU Temp', rounds((c) => `CPU Temp | ${c}.000 | degrees C | ok | na | 96.000`), 1],
  [
    '#10',
    'Temp',
    `Time       big.LITTLE   load %cpu %sys %usr %nice %io %irq   Temp\n${rounds((c, t) => `10:00:0${t}: 1800/1416MHz  0.10   5%   1%   3%   0%   0%   0% ${c}.0°C`)}`,
  ],
])("in a tool's log that is also a table, %s counts the table's cells", async (number, name, log, step = undefined) => {
  for (const column of [number, name]) expect((await readLog(log, { column, step })).values).toEqual(HEATS);
});

test('turbostat with one CPU and no summary', async () => {
  const log = rounds((c) => `Core\tCPU\tBusy%\tCoreTmp\tPkgTmp\n0\t0\t5.0\t45\t${c}`);
  expect((await readLog(log, { column: 'PkgTmp', step: 1 })).values).toEqual(HEATS);
});

test.each([
  ['-u', (c, fault) => `lm63-i2c-0-4c\nAdapter: SMBus\ntemp1:\n  temp1_input: ${c}.000\n  temp1_fault: ${fault}.000\n`],
  ['-j', (c, fault) => `{"lm63-i2c-0-4c":{"temp1":{"temp1_input":${c},"temp1_fault":${fault}}}}`],
  ['-J', (c, fault) => `{"lm63-i2c-0-4c":{"temp1":{"input":{"value":${c}},"fault":{"value":${fault}}}}}`],
])('under sensors %s, a reading with its fault flag set has failed', async (_, round) => {
  const log = rounds((c, t) => round(c, Number(t === 2)));
  expect((await readLog(log, { column: 'temp1', step: 1 })).values).toEqual(HEATS.with(2, null));
});

const counting = (step, rows) =>
  `time,temp\n${Array.from({ length: rows }, (_, row) => `${row * step},50\n`).join('')}`;

test.each([480, 610, 5400])('a slow logger that counts %d seconds a row needs no flag', async (step) => {
  expect((await readLog(counting(step, 30))).times.at(-1)).toBe(step * 29);
});

test.each([500, 1020, 2000, 60_000])('a bare step of %d is still asked about', async (step) => {
  expect(await refusalOf(readLog(counting(step, 30)))).toContain('--time-unit');
});

test('two rows cannot last centuries either', async () => {
  expect(await refusalOf(readLog(counting(2.97e10, 2)))).toContain('would last 941 years');
});
