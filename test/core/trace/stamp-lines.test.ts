import { describe, expect, test } from 'vitest';
import { readLog } from '../../support/trace.js';

const READINGS = [48.3, 55.1, 71.2, 80.5, 66.4];
const TIMES = [0, 5, 10, 15, 20];
const clock = (t) => `12:00:${String(t).padStart(2, '0')}`;
const date = (t) => `Wed Mar  4 ${clock(t)} UTC 2026`;
const loop = (round) => READINGS.map((reading, index) => round(TIMES[index], reading)).join('');

describe('a loop that prints the time on a line of its own', () => {
  test.each([
    ['date', (t, reading) => `${date(t)}\ntemp=${reading}'C\n`],
    ['the date last', (t, reading) => `temp=${reading}'C\n${date(t)}\n`],
    ['epoch seconds', (t, reading) => `${1773835200 + t}\n${reading}\n`],
    ['a clock, CRLF and blank lines', (t, reading) => `${clock(t)}\r\n${reading} °C\r\n\r\n`],
    ['several lines and a rule', (t, reading) => `${date(t)}\n1500000\n${reading}\n-----\n`],
    ['several cells', (t, reading) => `${date(t)}\n1200;${reading}\n`],
  ])('%s', async (_, round) => {
    expect(await readLog(loop(round))).toMatchObject({ times: TIMES, values: READINGS, skippedRows: 0 });
  });

  test('keeps its header', async () => {
    const log = `soc,fan\n${loop((t, reading) => `${date(t)}\n${reading},1200\n`)}`;
    expect((await readLog(log, { column: 'soc' })).values).toEqual(READINGS);
  });

  test('has a failed read where a line is missing, not the next reading', async () => {
    const log = loop((t, reading) => `${date(t)}\n${t === 10 ? '' : `${reading}\n`}30.5\n`);
    expect(await readLog(log, { column: '#2' })).toMatchObject({ times: TIMES, values: READINGS.with(2, null) });
  });

  test.each([`${date(25)}\n`, `${date(25)}\n6`])('counts a last round that was cut short', async (end) => {
    const log = await readLog(loop((t, reading) => `${date(t)}\n${reading}\n`) + end);
    expect(log).toMatchObject({ values: READINGS, skippedRows: 1 });
  });

  test('is not a table between the times of its start and its end', async () => {
    const log = `${date(0)}\n${loop((t, reading) => `${t},${reading}\n`)}${date(30)}\n`;
    expect(await readLog(log)).toMatchObject({ times: TIMES, values: READINGS });
  });
});
