import { describe, expect, test } from 'vitest';
import { ladderXml, refusalOf, replayLog, socTrace } from '../../../support/trace.js';

const CELSIUS = [45, 70, 85, 60];
const LEVELS = [0, 1, 2, 0];
const IN = {
  C: CELSIUS,
  dC: CELSIUS.map((value) => value * 10),
  mC: CELSIUS.map((value) => value * 1000),
  F: CELSIUS.map((value) => (value * 9) / 5 + 32),
  K: CELSIUS.map((value) => (value + 273.15).toFixed(2)),
};
const levelsOf = ({ events }) => events.filter(({ control }) => control === 'cpu').map(({ to }) => to);

describe.each([1, 10, 1000])('against thresholds at %i to a degree', (perDegree) => {
  const xml = ladderXml({ perDegree });
  const expectConverted = (result) => {
    expect(levelsOf(result)).toEqual(LEVELS);
    expect(result.summary.sensors.soc).toMatchObject({ min: 45 * perDegree, max: 85 * perDegree });
  };

  test.each(['C', 'dC', 'mC'])('%s is told by its scale', async (unit) => {
    const result = await replayLog(socTrace(IN[unit]), xml);
    expectConverted(result);
    expect(result.notices).toContain('judging by the size of the numbers');
  });

  test.each(Object.keys(IN))('%s is told by a header or a flag', async (unit) => {
    expectConverted(await replayLog(socTrace(IN[unit], 5, `soc [${unit}]`), xml));
    expectConverted(await replayLog(socTrace(IN[unit]), xml, { unit }));
  });

  test.each([
    ['Fahrenheit', IN.F, 'could be in °C or in'],
    ['kelvin', IN.K, 'kelvin'],
    ['hundredths', [4500, 7000, 8500], 'hundredths'],
    ['a frequency', [600000, 1500000], 'does not look like a temperature'],
  ])('unmarked %s is refused', async (_, readings, doubt) => {
    expect(await refusalOf(replayLog(socTrace(readings), xml))).toMatch(new RegExp(`${doubt}[^]*--unit`));
  });
});

describe('a wrong unit is never silent', () => {
  test.each([
    ['soc [°C]', IN.mC, 'is marked as °C, which does not fit'],
    ['soc [mC]', IN.C, 'is marked as millidegrees, which does not fit'],
    ['load [%]', IN.C, 'is in %, but soc is a temperature'],
  ])('%s', async (header, readings, doubt) => {
    const replay = replayLog(socTrace(readings, 5, header), ladderXml(), { map: { soc: '#2' } });
    expect(await refusalOf(replay)).toContain(doubt);
  });

  test.each(['raw', 'mC'])('--unit %s is obeyed, with a warning', async (unit) => {
    const { summary, notices } = await replayLog(socTrace(IN.C), ladderXml(), { unit });
    expect(summary.sensors.soc.max).toBe(85);
    expect(notices).toContain('Warning: column "soc" has 4 readings that cannot be a temperature in millidegrees');
  });

  test.each([
    [50, 50_000],
    [50_000, 50],
  ])('a change of scale from %i to %i, far into the file', async (before, after) => {
    const readings = [...Array(20_000).fill(before), ...Array(5000).fill(after)];
    expect(await refusalOf(replayLog(socTrace(readings)))).toMatch(/5000 readings that cannot be .* line 20002/);
  });

  test('a single wild reading does not decide the scale', async () => {
    const { summary, notices } = await replayLog(socTrace([...Array(30).fill(50), 65535, 50]));
    expect(summary.sensors.soc.min).toBe(50_000);
    expect(notices).toContain('1 reading that cannot be a temperature in °C: line 32 (65535)');
  });

  test('a column that fails or reads 0 for a long time is judged by its first reading', async () => {
    const readings = [0, ...Array(20_000).fill(''), 85];
    expect((await replayLog(socTrace(readings))).summary.sensors.soc).toMatchObject({ min: 0, max: 85_000 });
  });

  test('millidegrees around freezing are not taken for tenths', async () => {
    expect((await replayLog(socTrace([-12_000, 500]))).summary.sensors.soc).toMatchObject({ min: -12_000, max: 500 });
  });

  test('small whole numbers could be tenths from a cold battery', async () => {
    expect(await refusalOf(replayLog(socTrace([120, 130]), ladderXml({ perDegree: 10 })))).toContain('tenths');
  });

  test('our own recordings are raw, so a config in the wrong unit halts as it would on the device', async () => {
    const recording = 'time,soc,cpu load [%]\n2026-03-18T12:00:00Z,45000,1\n2026-03-18T12:00:20Z,45000,1\n';
    expect((await replayLog(recording, ladderXml({ perDegree: 1 }))).summary.halted).toBe(true);
  });

  test('scaling raw-looking readings down comes with a caution', async () => {
    expect((await replayLog(socTrace(IN.mC), ladderXml({ perDegree: 1 }))).notices).toContain('try --unit raw');
  });

  test('a trigger is reached exactly, whatever floating point makes of the product', async () => {
    const xml = ladderXml().replace('trigger="70000"', 'trigger="65100"');
    expect(65.1 * 1000).toBeLessThan(65_100);
    expect(levelsOf(await replayLog(socTrace([45, 65.1]), xml))).toEqual([0, 1]);
  });
});

test('a short stretch of °C among millidegrees is refused', async () => {
  const log = socTrace([...Array(1000).fill(48300), ...Array(5).fill(99.5)]);
  expect(await refusalOf(replayLog(log))).toContain('5 readings that cannot be a temperature in millidegrees');
});

describe('behind a linear', () => {
  const estimate = (weights) => {
    const names = Object.keys(weights);
    const files = names.map((name) => `<resource name="${name}" type="sysfs-ro">/sys/${name}</resource>`);
    const terms = names.map((name) => `<resource name="${name}" weight="${weights[name]}"/>`);
    return ladderXml({ sensor: `${files.join('')}<resource name="soc" type="linear">${terms.join('')}</resource>` });
  };

  test.each([
    [{ a: 1 }, 80_000],
    [{ a: 1000 }, 80_000],
    [{ a: 0.5, b: 0.5 }, 70_000],
    [{ a: 1, current: 0.01 }, 80_015],
  ])('°C is converted as the weights %j imply', async (weights, reading) => {
    const { summary } = await replayLog('time,a,b,current\n0,80,60,1500\n', estimate(weights));
    expect(summary.sensors.soc.max).toBe(reading);
  });
});
