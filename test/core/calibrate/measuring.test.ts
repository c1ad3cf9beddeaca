import { describe, expect, test } from 'vitest';
import { fillIn } from '../../../src/core/calibrate/fill-in.js';
import { configOf } from '../../support/config.js';
import { Machine } from '../../support/faults/machine.js';
import { startOn, useModelledMachines } from '../../support/faults/processes.js';
import {
  calibrate,
  fanConfig,
  fanResource,
  header,
  InertChip,
  randomChip,
  Rotor,
  startCalibration,
} from '../../support/inert-fans.js';
import { SLOW } from '../../support/slow.js';
import { pass } from '../../support/virtual-daemon.js';

useModelledMachines();

const RUNS = Number(process.env.CALIBRATION_RUNS ?? 8);
const TIME_LIMIT = 60_000 + 1000 * RUNS;

/** Prints the figures of docs/calibrate.md, when more runs are asked for. */
function report(title, columns) {
  if (!process.env.CALIBRATION_RUNS) return;
  for (const [name, values] of Object.entries(columns)) {
    const sorted = values.toSorted((a, b) => a - b);
    const [least, median, most] = [0, sorted.length >> 1, -1].map((index) => sorted.at(index).toFixed(1));
    console.log(`${title}, ${name}: ${least} to ${most}, median ${median}`);
  }
}

describe('on a seeded spread of fans, with others swinging beside them', { timeout: TIME_LIMIT }, () => {
  const seeds = Array.from({ length: RUNS }, (_, seed) => seed);

  test('it finds the tachometer, both duties and the top speed', SLOW, async () => {
    const errors = { start: [], stop: [], 'top speed in %': [], seconds: [] };
    for (const seed of seeds) {
      const { chip, rotor, tach } = randomChip(seed);
      const { fan, seconds, failure } = await calibrate([chip]);
      expect({ seed, failure, ...fan }).toMatchObject({ seed, failure: undefined, tach, otherTachs: [] });
      errors.start.push(fan.startDuty - rotor.start);
      errors.stop.push(fan.stopDuty - (rotor.keep - 1));
      errors['top speed in %'].push(100 * (fan.maxRpm / rotor.top - 1));
      errors.seconds.push(seconds);
      expect(fan.lowestDuty).toBeGreaterThanOrEqual(rotor.keep);
      expect(chip.headers[0].mode).toBe(5);
    }
    report('Fans that stop', errors);
    expect(errors.start.filter((error) => error < 4 || error > 7)).toEqual([]);
    expect(errors.stop.filter((error) => error < -3 || error > 0)).toEqual([]);
    expect(errors['top speed in %'].filter((error) => Math.abs(error) > 6)).toEqual([]);
    expect(errors.seconds.toSorted((a, b) => a - b)[RUNS >> 1]).toBeLessThan(90);
  });

  test('one that never stops has neither duty', SLOW, async () => {
    const times = [];
    for (const seed of seeds) {
      const { chip, tach } = randomChip(seed, { neverStops: true });
      const { fan, seconds } = await calibrate([chip]);
      const expected = { tach, otherTachs: [], startDuty: null, stopDuty: null, lowestDuty: 0, outcome: 'never-stops' };
      expect({ seed, ...fan }).toMatchObject({ seed, ...expected });
      times.push(seconds);
    }
    report('Fans that never stop', { seconds: times });
  });

  test("an empty header is not given a neighbour's tachometer", async () => {
    const times = [];
    for (const seed of seeds) {
      const { fan, seconds } = await calibrate([randomChip(seed, { isEmpty: true }).chip]);
      expect({ seed, ...fan }).toMatchObject({ seed, tach: null, maxRpm: null, outcome: 'no-tachometer' });
      times.push(seconds);
    }
    report('Empty headers', { seconds: times });
  });
});

const INSTANT = { spinUp: 0.001, coasting: 0.001, delay: 0 };

test('a fan without inertia is done much sooner', async () => {
  const { fan, seconds } = await calibrate([
    new InertChip([header({ 1: new Rotor(INSTANT) })], { cache: 0, noise: 0 }),
  ]);
  expect(fan).toMatchObject({ tach: 'fan1', startDuty: 94, stopDuty: 48, lowestDuty: 52, maxRpm: 1800 });
  expect(seconds).toBeLessThan(25);
});

test.each([1, 1.3, 1.7, 2])('a quick fan behind readings that are kept for %d s is not misjudged', async (cache) => {
  const { fan } = await calibrate([new InertChip([header({ 1: new Rotor(INSTANT) })], { cache, noise: 0 })]);
  expect(fan).toMatchObject({ startDuty: 94, stopDuty: 48 });
});

test('with the config that it writes, the daemon starts the fan at a duty that would not', async () => {
  const rotor = new Rotor();
  const chip = new InertChip([header({ 3: rotor }, { duty: 0 })]);
  const machine = new Machine([chip]);
  const xml = fanConfig({ idle: 60 });
  const { fans } = await calibrate(machine, xml);
  await pass(15);
  expect(rotor.rpm).toBe(0);
  machine.writes.length = 0;
  const daemon = await startOn(machine, fillIn(configOf(xml), Buffer.from(xml), fans).toString());
  await pass(15);
  expect(machine.writes.map(({ text }) => text)).toEqual(['pwm1_enable=1', 'pwm1=94', 'pwm1=60']);
  expect(rotor.rpm).toBeGreaterThan(0);
  await daemon.stop();
});

test('a fan that is slow to start is measured, and needs a start-time', async () => {
  const { fan } = await calibrate([new InertChip([header({ 1: new Rotor({ delay: 3 }) })])]);
  expect(fan).toMatchObject({ startDuty: 94, note: expect.stringMatching(/start-time="[45]s"/) });
});

test('of two fans on one header, the duties suit both', async () => {
  const rotors = { 2: new Rotor({ start: 70, keep: 60 }), 3: new Rotor({ start: 110, keep: 30, coasting: 9 }) };
  const xml = fanConfig({ fans: fanResource('fan', 1, 'tach="fan3"') });
  const { fan } = await calibrate([new InertChip([header(rotors)])], xml);
  expect(fan).toMatchObject({ tach: 'fan3', otherTachs: ['fan2'], startDuty: 116, stopDuty: 56 });
});

test('a neighbour that its firmware switches off meanwhile is not taken for it', async () => {
  const neighbour = header({ 1: new Rotor({ coasting: 2 }) }, { firmware: (t) => (t < 6 ? 120 : 0) });
  const { fan } = await calibrate([new InertChip([header({ 2: new Rotor({ keep: 0, start: 0 }) }), neighbour])]);
  expect(fan).toMatchObject({ tach: 'fan2', outcome: 'never-stops' });
});

test('a fan that was found standing is measured', async () => {
  const chip = new InertChip([header({ 1: new Rotor() }, { duty: 0 })]);
  expect((await calibrate([chip])).fan).toMatchObject({ tach: 'fan1', startDuty: 94 });
});

test('fans go one at a time, two names for one are measured once, and a missing one holds up no other', async () => {
  const chip = new InertChip([header({ 2: new Rotor() }), header({ 1: new Rotor({ start: 61 }) })]);
  const machine = new Machine([chip]);
  let mostHeld = 0;
  machine.onTick = () => (mostHeld = Math.max(mostHeld, chip.headers.filter(({ mode }) => mode === 1).length));
  const counts = new Set();
  const fans = [fanResource('gone', 7), fanResource('a', 1), fanResource('b', 2), fanResource('again', 1)].join('');
  const result = await calibrate(machine, fanConfig({ fans }), { onProgress: ({ count }) => counts.add(count) });
  expect(result.fans).toMatchObject([
    { resource: 'gone', outcome: 'failed', note: expect.stringContaining('pwm7') },
    { resource: 'a', tach: 'fan2', startDuty: 94 },
    { resource: 'b', tach: 'fan1', startDuty: 67 },
    { resource: 'again', tach: 'fan2', startDuty: 94 },
  ]);
  expect([mostHeld, ...counts]).toEqual([1, 3]);
});

test.each([
  ['another program writes its duty', (chip) => setInterval(() => (chip.headers[0].duty = 140), 300), /overwrites/],
  ['its tachometer fails', (chip) => (chip.speedOf = () => 'N/A'), /fan1 can no longer be read/],
  ['it seizes', (chip) => Object.assign(chip.headers[0].rotors[1], { start: 999, keep: 999 }), /no longer starts/],
])('it gives no duties if %s', async (_, upset, note) => {
  const chip = new InertChip([header({ 1: new Rotor() })]);
  const running = startCalibration([chip]);
  await running.until(() => running.machine.now > 28);
  upset(chip);
  const { fan } = await running.finished();
  expect(fan).toMatchObject({ outcome: 'failed', startDuty: null, stopDuty: null, note: expect.stringMatching(note) });
  expect(chip.headers[0].mode).toBe(5);
});

describe('what may be a pump', () => {
  const named = (name) => fanConfig({ fans: fanResource(name, 1) });
  const signs = [
    ['its name', {}, named('cpuAIO'), /"cpuAIO"/],
    [
      'an alias',
      {},
      fanConfig({ fans: `${fanResource('x', 1)}<resource name="pump" type="alias" resource="x"/>` }),
      /"pump"/,
    ],
    ["its tachometer's label", { files: { fan2_label: 'W_PUMP+' } }, fanConfig(), /W_PUMP/],
    ['its driver', { chip: 'z53' }, fanConfig().replaceAll('nct6798', 'z53'), /liquid cooler/],
    ['its speed', { top: 4800 }, fanConfig(), /4\d{3} rpm/],
    ['the config', {}, fanConfig({ idle: 200 }), /never runs it below duty 200/],
    ['the duty it was found at', { duty: 220 }, fanConfig(), /found at duty 220/],
  ];

  test.each(signs)('by %s is only raised', async (_, { top = 2600, duty = 150, ...settings }, xml, sign) => {
    for (const mode of [1, 5]) {
      const chip = new InertChip([header({ 2: new Rotor({ top }) }, { mode, duty })], settings);
      const { fan } = await calibrate([chip], xml);
      expect(fan).toMatchObject({ outcome: 'may-be-pump', tach: 'fan2', startDuty: null, stopDuty: null });
      expect(fan.note).toMatch(sign);
      expect(Math.abs(fan.maxRpm / top - 1)).toBeLessThan(0.03);
      expect(chip.headers[0]).toMatchObject({ lowest: duty, duty, mode });
    }
  });

  test.each([
    ['at full duty', { duty: 255 }, {}],
    ['at its top speed', { duty: 150 }, { base: 1 }],
  ])('and runs %s already is left there', async (_, setting, rotor) => {
    const chip = new InertChip([header({ 1: new Rotor(rotor) }, setting)]);
    expect((await calibrate([chip])).fan).toMatchObject({ tach: null, note: expect.stringContaining('--slow') });
    expect(chip.headers[0].lowest).toBe(setting.duty);
  });

  test('is measured once it is named, and no other is', async () => {
    const chip = new InertChip([header({ 1: new Rotor() }, { duty: 255 }), header({ 2: new Rotor() }, { duty: 255 })]);
    const xml = fanConfig({ fans: fanResource('a', 1) + fanResource('b', 2) });
    const { fans } = await calibrate([chip], xml, { slow: ['a'] });
    expect(fans).toMatchObject([{ tach: 'fan1', startDuty: 94 }, { outcome: 'may-be-pump' }]);
    expect(chip.headers[1].lowest).toBe(255);
  });
});
