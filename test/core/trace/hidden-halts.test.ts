import { describe, expect, test } from 'vitest';
import { readLog, refusalOf, replayLog } from '../../support/trace.js';

const rows = (count, row) => Array.from({ length: count }, (_, index) => row(index)).join('');
const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 23);
const NO_HALT = [{ kind: 'no-halt' }];
const GPU = 'temperature.gpu';

describe('an assertion on a log of several GPUs', () => {
  const round = (t, heats) => heats.map((heat, gpu) => `2026/03/04 ${clock(t + gpu / 1000)}, ${gpu}, ${heat}\n`);
  const logOf = (heats, lacks = undefined) =>
    `timestamp, index, ${GPU}\n${rows(30, (t) =>
      round(t, heats)
        .filter((_, gpu) => !lacks?.(t, gpu))
        .join(''),
    )}`;
  const judge = (log, soc) => replayLog(log, undefined, { map: { soc }, assertions: NO_HALT });

  test.each([GPU, '#3'])('fails where another GPU halts, given only %s', async (column) => {
    const { verdicts, summary, notices } = await judge(logOf([50, 60, 99]), column);
    expect(verdicts).toMatchObject([{ passed: false, failedAt: 10 }]);
    expect(summary).toMatchObject({ samples: 30, halted: false });
    expect(notices).toContain(`--assert-no-halt fails on "${GPU}@2".`);
  });

  test('passes where none does, or where the first is named', async () => {
    expect((await judge(logOf([50, 60, 70]), GPU)).verdicts).toMatchObject([{ passed: true }]);
    expect((await judge(logOf([50, 60, 99]), `${GPU}@0`)).verdicts).toMatchObject([{ passed: true }]);
  });

  test('leaves the summary as it is where rows are missing', async () => {
    const log = logOf([50, 60, 99], (t, gpu) => t % 7 === 3 && gpu === 0);
    const { summary, verdicts } = await judge(log, GPU);
    expect(summary).toEqual((await replayLog(log, undefined, { map: { soc: GPU } })).summary);
    expect(verdicts).toMatchObject([{ passed: false }]);
  });

  test('is not passed while the rows only look like those of several', async () => {
    const log = `time,soc\n${rows(60, (t) => `${t},${(t % 2 ? 50 : 97) + (t % 7 > 3 ? 1 : 0)}\n`)}`;
    expect(await refusalOf(judge(log, 'soc'))).toMatch(/cannot be judged[^]*--devices 2/);
  });
});

describe('GPUs that no column names', () => {
  const HEADER = `${GPU}, utilization.gpu [%]\n`;
  const options = { column: GPU, step: 1 };

  test('are refused from where a missing row shifts them', async () => {
    const heat = (row) => [75, 50, 40, 60][row % 4] + (row % 7 > 3 ? 1 : 0);
    const log = HEADER + rows(960, (row) => (row === 801 ? '' : `${heat(row)}, 5 %\n`));
    expect(await refusalOf(readLog(log, options))).toMatch(/:80\d: the devices trade their readings/);
    expect((await readLog(log, { ...options, devices: 4 })).values).toHaveLength(240);
  });

  test('are refused where they idle alike until one works', async () => {
    const log = HEADER + rows(1400, (row) => `${row > 1200 && row % 2 ? 99 : 35}, 5 %\n`);
    expect(await refusalOf(readLog(log, options))).toMatch(/repeats every 2 rows[^]*--devices 2/);
  });

  const cycling = (row) => [60, 64, 67, 69, 66, 62][row % 6] + (row % 17 ? 0 : 1);
  test.each([
    ['its stamps', `timestamp, ${GPU}\n${rows(200, (t) => `2026/03/04 ${clock(t)}, ${cycling(t)}\n`)}`, undefined],
    ['its index', `index, ${GPU}\n${rows(200, (t) => `0, ${cycling(t)}\n`)}`, 1],
  ])('one GPU under a load that repeats stays one, by %s', async (_, log, step) => {
    expect((await readLog(log, { column: GPU, step })).values).toHaveLength(200);
  });
});
