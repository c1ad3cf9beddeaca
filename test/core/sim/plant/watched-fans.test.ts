import { expect, test } from 'vitest';
import { runClosedLoop } from '../../../../src/core/sim/plant/index.js';
import { configOf } from '../../../support/config.js';
import { board } from '../../../support/plants.js';

/** It starts at 110, and turns from 40. */
const FAN = { name: 'blower', from: 'case', to: 'ambient', resistance: 2, startDuty: 110 / 255, stopDuty: 40 / 255 };
const HELD = [{ fan: 'blower', from: 20, to: 60 }];

function run({ attributes = '', chip = 'nct6798', duty = 85, fan = {}, stalls = [] }) {
  const config = configOf(`<resources>
      <resource name="t" type="tz">/zone</resource>
      <resource name="fan" type="pwm" chip="${chip}" channel="pwm1" ${attributes}/>
      <resource name="stuck" type="stalled" resource="fan"/>
      <resource name="cap" type="cpufreq">/policy0</resource>
    </resources>
    <control name="fan"><mitigation level="0"><value resource="fan">${duty}</value></mitigation></control>
    <control name="cpu"><levels resource="cap" off="auto" from="900000" to="600000" count="2"/></control>
    <configuration sensor="t"><threshold><mitigation name="fan" level="0"/></threshold></configuration>
    <configuration sensor="stuck"><threshold trigger="1" clear="0"><mitigation name="cpu" level="2"/></threshold></configuration>`);
  const events = [];
  const duties = [];
  const plant = board({ fans: [{ ...FAN, ...fan }] });
  const result = runClosedLoop(config, plant, { duration: 90, interval: 0.25, stalls }, (t, _, news, { fans }) => {
    events.push(...news.filter(({ event, control }) => event.startsWith('fan') || control === 'cpu'));
    const now = Math.round(fans[0].speed * 255);
    if (now !== duties.at(-1)?.[1]) duties.push([t, now]);
  });
  return { ...result, duties, events: events.map(({ t, event, to }) => [t, to ?? event]) };
}

test('start gives a fan that stands its pulse, for start-time', () => {
  const { duties, fans } = run({ attributes: 'start="120" start-time="2s"' });
  expect(duties).toEqual([
    [0, 120],
    [2, 85],
  ]);
  expect(fans.blower.timeStanding).toBe(0);
});

test('without start it stands until it is kicked, and without a tachometer for good', () => {
  expect(run({ attributes: 'tach="fan1"' })).toMatchObject({
    duties: [
      [0, 0],
      [3, 255],
      [5, 85],
    ],
    events: [],
  });
  expect(run({ attributes: 'tach="none"' })).toMatchObject({ events: [], fans: { blower: { timeStanding: 90 } } });
});

test('a stall is reported after 10 s, reaches the stalled sensor at once, and ends when the fan turns', () => {
  const { events, work } = run({ attributes: 'start="120"', duty: 200, stalls: HELD });
  expect(events).toEqual([
    [30, 'fan-stalled'],
    [30, 2],
    [60, 'fan-recovered'],
    [60, 0],
  ]);
  expect(work).toBeCloseTo(100 - 60 / 3);
});

test.each([
  ['the config names no tachometer', { attributes: 'tach="none"' }],
  ['the plant has none', { fan: { tachometer: false } }],
  ['the fan is meant to stand', { attributes: 'tach="fan1"', duty: 0 }],
  ['its firmware has it', { attributes: 'tach="fan1"', duty: 'auto' }],
  ['it never turned and has no tach', { stalls: [{ fan: 'blower', from: 0, to: Infinity }] }],
])('there is no stall where %s', (_, options) => {
  expect(run({ duty: 200, stalls: HELD, ...options }).events).toEqual([]);
});

test('inverted changes nothing', () => {
  const options = { stalls: HELD, duty: 200 };
  expect(run({ ...options, attributes: 'inverted="true"' })).toEqual(run(options));
});

test("a duty counts on its driver's scale", () => {
  const alwaysTurns = { startDuty: 0, stopDuty: 0 };
  expect(run({ chip: 'nouveau', duty: 100, fan: alwaysTurns }).meanFan).toBeCloseTo(100);
  expect(run({ chip: 'dell_smm', duty: 60, fan: alwaysTurns }).meanFan).toBe(0);
});
