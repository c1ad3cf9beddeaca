import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../../src/core/engine/engine.js';
import { configOf } from '../../support/config.js';
import { chipFiles, imported, machineWith, runnerFor } from '../../support/import.js';
import { SLOW } from '../../support/slow.js';

const OUTPUT = 'hwmon1/pwm2';
const USUAL = { MINTEMP: 40, MAXTEMP: 70, MINSTART: 120, MINSTOP: 60 };

function fancontrol(settings = {}, more = '') {
  const lines = Object.entries({ FCTEMPS: 'hwmon0/temp1_input', ...USUAL, ...settings })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${OUTPUT}=${value}`);
  const devices = 'DEVPATH=hwmon0=devices/platform/cpu.0 hwmon1=devices/platform/io.656\nDEVNAME=hwmon0=cpu hwmon1=io';
  return `INTERVAL=2\n${devices}\n${lines.join('\n')}\n${more}`;
}

function dutyOf({ MINTEMP, MAXTEMP, MINSTOP, MINPWM, MAXPWM }, reading) {
  if (reading <= MINTEMP * 1000) return MINPWM;
  if (reading >= MAXTEMP * 1000) return MAXPWM;
  return MINSTOP + Math.floor(((reading - MINTEMP * 1000) * (MAXPWM - MINSTOP)) / ((MAXTEMP - MINTEMP) * 1000));
}

const settings = fc
  .tuple(
    fc.integer({ min: 20, max: 60 }),
    fc.integer({ min: 1, max: 40 }),
    fc.array(fc.nat(254), { minLength: 3, maxLength: 3 }),
  )
  .map(([MINTEMP, span, duties]) => {
    const [MINPWM, MINSTOP, top] = duties.sort((a, b) => a - b);
    return { MINTEMP, MAXTEMP: MINTEMP + span, MINPWM, MINSTOP, MAXPWM: top + 1 };
  });
const readings = fc.array(fc.integer({ min: 15_000, max: 105_000 }), { minLength: 20, maxLength: 20 });
const nowhere = machineWith();

test("the duty is fancontrol's, or 1 more", SLOW, () => {
  const property = fc.property(settings, readings, (each, some) => {
    const run = runnerFor(imported(fancontrol(each), nowhere).xml);
    const edges = [each.MINTEMP, each.MAXTEMP].flatMap((edge) => [-1, 0, 1, 500].map((off) => edge * 1000 + off));
    for (const reading of [...some, ...edges])
      expect([0, 1]).toContain(run(() => reading)['io-pwm2'] - dutyOf(each, reading));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('with AVERAGE the duty is never less than that of the mean, and settles at the same', SLOW, () => {
  const property = fc.property(settings, fc.integer({ min: 2, max: 5 }), readings, (each, AVERAGE, some) => {
    const run = runnerFor(imported(fancontrol({ ...each, AVERAGE }), nowhere).xml);
    some.forEach((reading, index) => {
      const window = some.slice(Math.max(0, index + 1 - AVERAGE), index + 1);
      const mean = Math.floor(window.reduce((a, b) => a + b) / window.length);
      expect(Number(run(() => reading)['io-pwm2'])).toBeGreaterThanOrEqual(dutyOf(each, mean));
    });
    expect(Number(run(() => 0, AVERAGE)['io-pwm2'])).toBe(each.MINPWM);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a reading is followed at once, also between two periods, and the daemon wakes no sooner for it', () => {
  const engine = new Engine(configOf(imported(fancontrol(), nowhere).xml));
  const levels = [30_000, 90_000, 30_000].map((reading, index) => {
    engine.step(index * 0.05, [reading]);
    return engine.controls[0].level;
  });
  expect([levels, engine.deadline]).toEqual([[0, 255, 0], 1]);
});

test('a lost sensor brings full speed, whatever MAXPWM is', () => {
  const run = runnerFor(imported(fancontrol({ MAXPWM: 170 })).xml);
  expect([run(() => 90_000)['io-pwm2'], run(() => NaN, 12)['io-pwm2']]).toEqual(['170', '255']);
});

test.each([
  ['its own', 'hwmon1/fan3_input', 'fan3', undefined],
  ['the first of two', 'hwmon1/fan3_input+hwmon1/fan4_input', 'fan3', /only fan3 is watched/],
  ['none of another chip', 'hwmon0/fan1_input', 'none', /no tachometer of the fan's own chip/],
  ['none without FCFANS', undefined, 'none', /not watched for stalls/],
])('the tachometer is %s', (_, FCFANS, tach, notice) => {
  const { xml, said } = imported(fancontrol({ FCFANS }));
  expect(xml).toContain(`channel="pwm2" tach="${tach}" start="120"`);
  if (notice) expect(said).toMatch(notice);
});

test('chips are found by name when their numbers have changed', () => {
  const machine = machineWith({
    ...chipFiles(0, 'io', 'platform/io.656', { pwm2: 0 }),
    ...chipFiles(1, 'cpu', 'platform/cpu.1', { temp1_input: 1 }),
    ...chipFiles(2, 'cpu', 'platform/cpu.0', { temp1_input: 1, temp1_label: 'Die' }),
  });
  const { xml, said } = imported(fancontrol(), machine);
  expect(xml).toContain('<resource name="cpu-Die" type="hwmon" chip="cpu" device="cpu.0" channel="temp1"/>');
  expect(xml).toContain('type="pwm" chip="io" channel="pwm2"');
  expect(said).toMatch(/^3: "cpu" is hwmon2 now/m);
});

test('a fan that stays a path is put into manual mode first', () => {
  const text = fancontrol().replace(/^DEV.*\n/gm, '');
  const { xml, said } = imported(text);
  expect(Object.entries(runnerFor(xml)(() => 90_000))).toEqual([
    ['hwmon1-pwm2-mode', '1'],
    ['hwmon1-pwm2', '255'],
  ]);
  expect(said).toMatch(/refuses relative paths[^]*plain file, which is not watched/);
  expect(xml).toContain('type="sysfs" start="120"');
});

test.each([
  ['MAXPWM=170', /^9: fancontrol ignores "MAXPWM=170".* names no output/m],
  ['MAXPWM=hwnon1/pwm2=170', /^9: .*Did you mean "hwmon1\/pwm2"/m],
  [` MAXPWM=${OUTPUT}=170`, /^9: .*starts its line/m],
  [`MAXPMW=${OUTPUT}=170`, /^9: .*Did you mean "MAXPWM"/m],
])('%s is ignored, and pointed out', (line, notice) => {
  const { xml, said } = imported(fancontrol({}, line));
  expect(said).toMatch(notice);
  expect(runnerFor(xml)(() => 90_000)['io-pwm2']).toBe('255');
});

test.each([
  [{ MINTEMP: 70 }, /old.conf:5: .*MINTEMP must be below MAXTEMP \(70\)/],
  [{ MAXTEMP: undefined }, /no MAXTEMP/],
  [{ MINSTOP: '6o' }, /old.conf:8: MINSTOP must be a whole number/],
  [{ MINPWM: 61 }, /old.conf:8: .*MINSTOP must be from MINPWM/],
  [{ MAXPWM: 256 }, /old.conf:9: .*MAXPWM must be/],
  [{ FCTEMPS: 'temp1_input' }, /old.conf:4: .*neither absolute/],
])('%j is refused', (wrong, cause) => {
  expect(() => imported(fancontrol(wrong))).toThrow(cause);
});
