import { describe, expect, test } from 'vitest';
import { ladderXml, refusalOf, replayLog, socTrace } from '../../../support/trace.js';

const zone = (name, number) => `<resource name="${name}" type="tz">/sys/class/thermal/thermal_zone${number}</resource>`;
const UNION = ladderXml({
  sensor: `${zone('big', 0)}${zone('little', 1)}
    <resource name="soc" type="union"><resource name="big"/><resource name="little"/></resource>`,
});
const TWO_SENSORS = ladderXml({ sensor: zone('soc', 0) + zone('skin', 1) }).replace(
  /(.*)sensor="soc"/s,
  '$1sensor="skin"',
);
const named = (events, name) => events.filter(({ event }) => event === name);

describe('matching columns to sensors', () => {
  test.each([' SoC ', 'S_O C', 'soc (°C)', 'thermal_zone0', '/sys/class/thermal/thermal_zone0/temp'])(
    '"%s" feeds soc',
    async (header) => {
      const { summary } = await replayLog(`time,other temp,${header}\n0,30,50\n`, TWO_SENSORS);
      expect(summary.sensors.soc.max).toBe(50_000);
    },
  );

  test('a sensor without a column stays at its default, and is named', async () => {
    const { summary, notices, events } = await replayLog(socTrace([50, 99, 99, 99, 99]), TWO_SENSORS);
    expect(notices).toContain('No column for skin: left at the default threshold');
    expect(summary).toMatchObject({ halted: false, controls: { stop: { timeInLevel: { 0: 20 } } } });
    expect(named(events, 'sensor-lost')).toEqual([]);
  });

  test('a union takes the highest of the members that have columns', async () => {
    expect((await replayLog('time,big,little\n0,50,72\n', UNION)).summary.sensors.soc.max).toBe(72_000);
    expect((await replayLog('time,big\n0,50\n', UNION)).notices).toContain('No column for little');
  });

  test('a column feeds a union directly, unless a member is mapped', async () => {
    const log = 'time,soc,x\n0,50,72\n';
    expect((await replayLog(log, UNION)).summary.sensors.soc.max).toBe(50_000);
    expect((await replayLog(log, UNION, { map: { big: 'x' } })).summary.sensors.soc.max).toBe(72_000);
  });

  test('one sensor is paired with one temperature column', async () => {
    const { summary, notices } = await replayLog('time,load,cpu_temp,fan\n0,99,50,1200\n');
    expect(summary.sensors.soc.max).toBe(50_000);
    expect(notices).toContain('Paired the only sensor, soc, with the only temperature column, "cpu_temp".');
  });

  test('a fan of the same name is not taken for the temperature', async () => {
    expect((await replayLog('time,SoC [RPM],SoC [°C]\n0,900,50\n')).summary.sensors.soc.max).toBe(50_000);
  });

  test.each([
    ['time,CPU [°C],GPU [°C]\n0,50,60\n', {}, /#3 +GPU \[°C\]: 60[^]*--map 'soc=CPU \[°C\]'/],
    ['time,fan\n0,80\n', {}, /No column of .* is named after a sensor/],
    ['time,soc,soc\n0,50,60\n', {}, /2 columns that could be the sensor soc[^]*--map 'soc=#2'/],
    ['time,temp\n0,50\n', { soc: 'temps' }, /has no column "temps"[^]*Did you mean "temp"/],
    ['time,temp\n0,50\n', { sok: 'temp' }, /reads no such sensor[^]*Did you mean "soc"/],
    ['time,temp\n0,50\n', { soc: '#1' }, /holds the time/],
    ['time,soc,x\n0,,1\n5,N/A,1\n', {}, /not a single reading in "soc"/],
  ])('%j with the map %j is refused', async (log, map, reason) => {
    expect(await refusalOf(replayLog(log, ladderXml(), { map }))).toMatch(reason);
  });

  test('__proto__ is an ordinary name', async () => {
    const xml = ladderXml().replaceAll('"soc"', '"__proto__"').replaceAll('"stop"', '"constructor"');
    const { summary } = await replayLog('{"time":0,"__proto__":50,"x":1}\n', xml);
    expect(Object.entries(summary.sensors)).toMatchObject([['__proto__', { max: 50_000 }]]);
    expect(Object.keys(summary.controls)).toEqual(['cpu', 'constructor']);
  });
});

describe('time between rows', () => {
  test('a halt fires at its own moment, and the replay goes on', async () => {
    const { summary, events } = await replayLog(socTrace([50, 96, 50, 75], 60));
    expect(summary).toMatchObject({ halted: true, haltedAt: 70, samples: 4 });
    expect(named(events, 'level').at(-1)).toMatchObject({ t: 180, to: 1 });
  });

  test('a halt that cools in time is cancelled, and one that the trace ends in is pending', async () => {
    const { summary } = await replayLog(socTrace([50, 96, 50, 96]));
    expect(summary).toMatchObject({ halted: false, haltedAt: null, haltsCancelled: 1, haltPendingAt: 25 });
  });

  test('a lost sensor is protected against when its grace ends', async () => {
    const { events } = await replayLog(socTrace([50, 'N/A', 50], 60));
    expect(events.filter(({ control }) => control === 'cpu').map(({ t, to }) => [t, to])).toEqual([
      [0, 0],
      [70, 2],
      [120, 0],
    ]);
  });

  test('so is a derived sensor that leaves its range', async () => {
    const xml = ladderXml({
      sensor: `${zone('raw', 0)}<resource name="soc" type="alias" resource="raw" min="30000"/>`,
    });
    const { events } = await replayLog(socTrace([50, 26, 50], 60, 'raw'), xml);
    expect(events.find(({ to }) => to === 2).t).toBe(70);
  });

  const GOVERNED = ladderXml().replace(
    /<configuration.*<\/configuration>/s,
    '<governor sensor="soc" type="pid" target="60000"><actor control="cpu"/></governor>',
  );

  test('a governor keeps its own period', async () => {
    const { events } = await replayLog(socTrace([50, 62, 62], 600), GOVERNED);
    expect(named(events, 'level').some(({ t }) => t > 600 && t < 1200)).toBe(true);
  });

  test('a clock that jumps by years does not hang a governor', async () => {
    expect((await replayLog(socTrace([50, 50], 3e8), GOVERNED)).summary.duration).toBe(3e8);
  });

  test('a sensor is read no more often than its interval', async () => {
    const xml = ladderXml().replace('type="tz"', 'type="tz" interval="10s"');
    const { events } = await replayLog(socTrace([50, 75, 75]), xml);
    expect(events.find(({ to }) => to === 1).t).toBe(10);
  });
});

test('a mapped member that the column of its union hides gets a notice', async () => {
  const { notices } = await replayLog('time,x,y\n0,50,85\n', UNION, { map: { soc: 'x', big: 'y' } });
  expect(notices).toContain('--map for big has no effect');
});
