import { expect, test } from 'vitest';
import { fitPlant } from '../../../../src/core/sim/fit/fit.js';
import { describeColumns, readRecording } from '../../../../src/core/sim/fit/recording.js';
import { checkPlant } from '../../../../src/core/sim/plant/load.js';
import { Random } from '../../../../src/core/sim/plant/random.js';
import { openTrace } from '../../../../src/core/trace/trace.js';
import { temporaryFile } from '../../../support/files.js';
import { board, csvOf, exercise } from '../../../support/plants.js';
import { SLOW } from '../../../support/slow.js';

const ROWS = exercise(board());
const BASIC = { time: 't', 'soc [°C]': 'celsius', 'cpu load [%]': 'load', 'cpu0-3 [MHz]': 'mhz' };

const read = async (rows, columns, choices = {}) =>
  readRecording(await openTrace(temporaryFile('log.csv', csvOf(rows, columns))), choices);
const fit = async (rows, columns = BASIC) => fitPlant(await read(rows, columns));
const near = (value, share = 0.05) => expect.toSatisfy((actual) => Math.abs(actual / value - 1) < share);

test('recovers a known plant, with its fan, from noisy readings', SLOW, async () => {
  const truth = board({ ambient: 21, fans: [{ name: 'fan', from: 'case', to: 'ambient', resistance: 3 }] });
  const { plant, heldOut } = await fit(exercise(truth), { ...BASIC, 'package [W]': 'watts', 'fan [pwm]': 'pwm' });
  expect(checkPlant(plant, 'fitted')).toMatchObject({
    ambient: near(21),
    nodes: [{ capacity: near(2) }, { capacity: near(15) }],
    links: [{ resistance: near(4) }, { resistance: near(8) }],
    fans: [{ resistance: near(3) }],
    sensors: [{ noise: near(0.3, 0.15), step: 0.1 }],
    sources: [{ idleWatts: near(0.5), watts: near(5), mhz: 1500, exponent: near(2), wattsMeasured: true }],
  });
  expect(heldOut.rms).toBeLessThan(0.35);
});

test('a duty that falls as the rpm rises is turned round', async () => {
  const rpm = ({ pwm }) => 300 + 6 * pwm;
  const usual = await read(ROWS, { ...BASIC, 'pwm1 [pwm]': 'pwm', 'fan1 [rpm]': rpm, 'fan2 [rpm]': () => 0 });
  const inverted = await read(ROWS, { ...BASIC, 'pwm1 [pwm]': ({ pwm }) => 255 - pwm, 'fan1 [rpm]': rpm });
  expect(inverted.series.fan).toEqual(usual.series.fan);
  expect([usual.notices, inverted.notices]).toEqual([[], [expect.stringContaining('inverted')]]);
});

test('without a power, the temperatures and the time constants still come out', SLOW, async () => {
  const { plant, heldOut, notes } = await fit(ROWS);
  const [{ nodes, links }, { watts, exponent }] = [plant, plant.sources[0]];
  expect(25 + watts * (links[0].resistance + links[1].resistance)).toEqual(near(85, 0.02));
  expect(nodes.map(({ capacity }, index) => capacity * links[index].resistance)).toEqual([near(8), near(120)]);
  expect(exponent).toEqual(near(2));
  expect(heldOut).toMatchObject({ from: 980, to: 1399, rms: near(0.3, 0.2) });
  expect(notes).toEqual([expect.stringContaining('assumed scale')]);
});

test('the held-out part is a free run that the fit never saw', SLOW, async () => {
  const shifted = ROWS.map((row) => ({ ...row, celsius: row.celsius + (row.t >= 980 ? 6 : 0) }));
  const [honest, changed] = [await fit(ROWS), await fit(shifted)];
  const modelOf = ({ plant }) => ({ ...plant, evidence: plant.evidence.slowSensor });
  expect(modelOf(changed)).toEqual(modelOf(honest));
  expect(changed.heldOut.rms).toEqual(near(6));
  expect(changed.notes.at(-1)).toMatch('Do not trust');
});

test('other units give the same series', async () => {
  const { series } = await read(ROWS, {
    time: 't',
    temp: ({ celsius }) => celsius * 1000,
    usage: ({ load }) => load / 100,
    freq: ({ mhz }) => mhz * 1000,
    power_mW: ({ watts }) => watts * 1000,
  });
  const { celsius, watts } = ROWS[350];
  expect(Object.values(series).map((values) => values[350])).toEqual([350, near(celsius), 1, 800, near(watts)]);
});

test("takes the processor's columns unless told otherwise", async () => {
  const columns = { 'nvme [°C]': () => 90, 'Memory Load [%]': () => 50, 'BAT0 [W]': () => 9, ...BASIC };
  expect(describeColumns(await read(ROWS, columns))).toEqual({
    temperature: ['soc [°C]'],
    load: ['cpu load [%]'],
    frequency: ['cpu0-3 [MHz]'],
  });
  expect(describeColumns(await read(ROWS, columns, { temperature: ['#1'], frequency: ['none'] }))).toEqual({
    temperature: ['nvme [°C]'],
    load: ['cpu load [%]'],
  });
});

test("finds the raw readings of a config's sensor in our own recordings", async () => {
  const csv = csvOf(ROWS, { time: 't', cpu: ({ celsius }) => celsius * 1000, 'cpu load [%]': 'load' });
  const dated = csv.replace(/^\d+/gm, (seconds) => new Date(1000 * seconds).toISOString());
  const recording = await readRecording(await openTrace(temporaryFile('log.csv', dated)), {});
  expect(describeColumns(recording)).toEqual({ temperature: ['cpu'], load: ['cpu load [%]'] });
  expect(recording.series.temperature[150]).toBeCloseTo(ROWS[150].celsius);
});

test('of a recording with a long pause, the longest stretch is used', async () => {
  const { series, notices } = await read(ROWS, { ...BASIC, time: ({ t }) => (t < 200 ? t : t + 5000) });
  expect(series.times).toHaveLength(1200);
  expect(notices.at(-1)).toMatch('rows 201 to 1400');
});

const random = new Random(3);
test.each([
  ['a steady temperature', { 'soc [°C]': () => 45 + 0.3 * random.normal() }, 'too flat'],
  ['a steady load', { 'cpu load [%]': () => 100, 'cpu0-3 [MHz]': () => 1500 }, 'too flat'],
  ['a temperature with a life of its own', { 'soc [°C]': () => 45 + 5 * random.normal() }, 'does not follow'],
  ['a moment', { time: ({ t }) => t / 1000 }, 'too short'],
])('refuses %s', SLOW, async (_, columns, message) => {
  await expect(fit(ROWS, { ...BASIC, ...columns })).rejects.toThrow(message);
});

test('refuses a recording that does not say what heated it', async () => {
  await expect(read(ROWS, { time: 't', temp: 'celsius' })).rejects.toThrow('no readings of load, frequency or power');
});
