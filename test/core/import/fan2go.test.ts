import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { configOf } from '../../support/config.js';
import { chipFiles, imported, machineWith, runnerFor } from '../../support/import.js';
import { SLOW } from '../../support/slow.js';

const nowhere = machineWith();
const CHIP_FAN = { hwmon: { platform: 'io', rpmChannel: 1 } };

/** The fan follows the first curve. The sensors are `a` and `b`, and are not averaged. */
function fan2go(fan, curves, more = {}) {
  return stringify({
    tempRollingWindowSize: 1,
    fans: [{ id: 'fan', ...(fan.cmd ? {} : CHIP_FAN), curve: 'c0', ...fan }],
    sensors: ['a', 'b'].map((id) => ({ id, file: { path: `/t/${id}` } })),
    curves: curves.map((curve, index) => ({ id: `c${index}`, ...curve })),
    ...more,
  });
}

const linear = (sensor, steps) => ({ linear: { sensor, steps: steps.map(([at, value]) => ({ [at]: value })) } });
const RAMP = { linear: { sensor: 'a', min: 40, max: 80 } };
const WHOLE_RANGE = { minPwm: 0, maxPwm: 255 };

function valueOf(steps, reading) {
  const degrees = reading / 1000;
  const next = steps.findIndex(([at]) => at > degrees);
  if (next <= 0) return steps.at(next)[1];
  const [[x0, y0], [x1, y1]] = [steps[next - 1], steps[next]];
  return y0 + ((y1 - y0) * (degrees - x0)) / (x1 - x0);
}

function dutyOf({ minPwm, maxPwm, neverStop, useUnscaledCurveValues }, value) {
  if (value < (useUnscaledCurveValues ? minPwm : 1)) return neverStop ? minPwm : 0;
  return useUnscaledCurveValues ? Math.round(value) : minPwm + Math.round(((value - 1) / 254) * (maxPwm - minPwm));
}

function dutiesAt(text, readings, seconds = 1) {
  const run = runnerFor(imported(text, nowhere).xml);
  return readings.map((reading) => Number(run(({ name }) => reading[name] ?? reading, seconds).fan));
}

const steps = fc
  .uniqueArray(fc.tuple(fc.integer({ min: 25, max: 90 }), fc.nat(255)), {
    selector: ([at]) => at,
    minLength: 1,
    maxLength: 5,
  })
  .map((each) => each.sort(([a], [b]) => a - b));
const reading = fc.integer({ min: 20_000, max: 95_000 });
const readings = fc.array(fc.record({ a: reading, b: reading }), { minLength: 25, maxLength: 25 });
const fans = fc.record({
  minPwm: fc.nat(100),
  maxPwm: fc.integer({ min: 100, max: 255 }),
  neverStop: fc.boolean(),
  useUnscaledCurveValues: fc.boolean(),
});

test('a linear curve is scaled between minPwm and maxPwm, or left unscaled', SLOW, () => {
  const property = fc.property(fans, steps, readings, (fan, curve, rows) => {
    dutiesAt(fan2go(fan, [linear('a', curve)]), rows).forEach((duty, index) => {
      // Where the fan starts, the duty jumps, and half a step of the curve may tip it to the faster side.
      const value = valueOf(curve, rows[index].a);
      const slack = fan.useUnscaledCurveValues ? 2 : 1;
      expect(duty).toBeGreaterThanOrEqual(dutyOf(fan, value) - slack);
      expect(duty).toBeLessThanOrEqual(dutyOf(fan, value + (slack === 1 ? 0.5 : 3)) + slack);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test('min and max, and percentages', () => {
  const fan = { minPwm: 50, maxPwm: 200 };
  expect(dutiesAt(fan2go(fan, [RAMP]), [40_000, 60_000, 80_000])).toEqual([0, 125, 200]);
  const percent = linear('a', [
    [40, '0%'],
    [41, '1%'],
    [80, '100%'],
  ]);
  expect(dutiesAt(fan2go(fan, [percent]), [40_000, 41_000, 80_000])).toEqual([0, 50, 200]);
});

const FUNCTIONS = {
  maximum: (x, y) => Math.max(x, y),
  minimum: (x, y) => Math.min(x, y),
  average: (x, y) => (x + y) / 2,
  sum: (x, y) => Math.min(255, x + y),
  difference: (x, y) => Math.max(0, x - y),
  delta: (x, y) => Math.abs(x - y),
};

test.each(Object.entries(FUNCTIONS))(
  '%s is the same on one sensor, and on two never cools less',
  SLOW,
  (type, combine) => {
    const property = fc.property(steps, steps, fc.constantFrom('a', 'b'), readings, (first, second, other, rows) => {
      const curves = [{ function: { type, curves: ['c1', 'c2'] } }, linear('a', first), linear(other, second)];
      const text = fan2go(WHOLE_RANGE, curves);
      const isExact = other === 'a' || type === 'maximum';
      expect(imported(text, nowhere).said.includes('cannot be carried over')).toBe(!isExact);
      dutiesAt(text, rows).forEach((duty, index) => {
        const value = combine(valueOf(first, rows[index].a), valueOf(second, rows[index][other]));
        expect(duty).toBeGreaterThanOrEqual(dutyOf(WHOLE_RANGE, value) - 2);
        if (isExact) expect(duty).toBeLessThanOrEqual(dutyOf(WHOLE_RANGE, value) + 2);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 6 });
  },
);

test('a staircase leaves a step once the reading is its hysteresis below', () => {
  const staircase = { sensor: 'a', hysteresis: { down: 3 }, steps: [{ 40: 1 }, { 60: 255 }] };
  const text = fan2go({ minPwm: 50 }, [{ staircase }]);
  expect(dutiesAt(text, [39_999, 40_000, 60_000, 58_000, 57_999, 37_999])).toEqual([0, 50, 255, 255, 50, 0]);
});

test('a pid keeps its target, and its gains in percent', () => {
  const { xml } = imported(fan2go({}, [{ pid: { sensor: 'a', setPoint: 60, p: -0.05, i: -0.005, d: 0 } }]));
  expect(xml).toContain('type="pid" target="60000" kp="5" ki="0.5" kd="0"');
});

test('a pwmMap takes the nearest key, or interpolates', () => {
  const map = { 0: 0, 128: 1, 255: 2 };
  const at = [40_000, 49_000, 52_000, 68_000, 72_000];
  expect(dutiesAt(fan2go({ ...WHOLE_RANGE, pwmMap: map }, [RAMP]), at)).toEqual([0, 0, 1, 1, 2]);
  const percent = fan2go({ ...WHOLE_RANGE, pwmMap: { linear: { 0: 0, 255: 100 } } }, [RAMP]);
  expect(dutiesAt(percent, [40_000, 60_000, 80_000])).toEqual([0, expect.toBeOneOf([49, 50, 51]), 100]);
});

test('readings are averaged over 2 s, and limits that only fan2go knows are assumed with a notice', () => {
  const { xml, said } = imported(fan2go({ neverStop: true }, [RAMP], { tempRollingWindowSize: undefined }));
  expect(xml).toContain('type="smooth" resource="a" time="2s"');
  expect(xml).toContain('off="79" from="79" to="255"');
  expect(said).toContain('minPwm 79 and maxPwm 255');
});

test('an index counts the inputs that exist, on the chip that the platform matches', () => {
  const machine = machineWith({
    ...chipFiles(0, 'gpu', 'pci0000:00/0000:03:00.0', { temp1_input: 1, temp2_input: 1 }),
    ...chipFiles(1, 'gpu', 'pci0000:00/0000:08:00.0', { temp1_input: 1, temp3_input: 1 }),
    ...chipFiles(2, 'io', 'platform/io.656', { fan2_input: 1, fan4_input: 1, pwm2: 1, pwm4: 1 }),
  });
  const sensors = [{ id: 'a', hwmon: { platform: 'GPU-pci-0800', index: 2 } }];
  const { xml } = imported(fan2go({ hwmon: { platform: 'io-isa-0290', index: 2 } }, [RAMP], { sensors }), machine);
  expect(xml).toContain('chip="gpu" device="0000:08:00.0" channel="temp3"');
  expect(xml).toContain('chip="io" channel="pwm4" tach="fan4"');
});

test("a fan's program gets its arguments as they are written, with the duty, after a notice", () => {
  const args = ['[%s]', "it's", '$(false) `false` "$HOME"', '', ' <a>&amp; ]]> ', 'speed=%pwm%;%pwm%', '*'];
  const { xml, said } = imported(fan2go({ cmd: { setPwm: { exec: 'printf', args } } }, [RAMP]));
  const [program, ...words] = configOf(xml).resourceByName.get('fan').settings.words;
  const printed = execFileSync(program, words, { env: { ...process.env, THERMANAGER_VALUE: '77' }, encoding: 'utf8' });
  expect(printed).toBe(
    args
      .slice(1)
      .map((each) => `[${each.replaceAll('%pwm%', '77')}]`)
      .join(''),
  );
  expect(said).toMatch(/"printf" becomes an exec. It will run as root/);
});

test('keys count in any case, merges work, and unknown keys are pointed out', () => {
  const text = fan2go({ MINPWM: 40, neverstop: 'yes', maxPmw: 9 }, [RAMP]).replace('curve: c0', '<<: {curve: c0}');
  expect(dutiesAt(text, [0])).toEqual([40]);
  expect(imported(text).said).toMatch(/^10: "maxPmw" .*Did you mean "maxPwm"/m);
});

test.each([
  [{ curve: 'c9' }, [RAMP], /:7: There is no curve "c9"/],
  [{}, [linear('x', [[40, 0]])], /There is no sensor "x"/],
  [{}, [{ function: { type: 'maximum', curves: ['c0'] } }], /made of itself/],
  [{}, [linear('a', [[40, 300]])], /a speed from 0 to 255/],
  [{}, [{ linear: { sensor: 'a', min: 80, max: 40 } }], /not above its min/],
  [{}, [{ pid: { sensor: 'a', setPoint: 60, p: 0.05 } }], /a gain of 0 or less/],
  [{ minPwm: 200, maxPwm: 100 }, [RAMP], /:8: minPwm 200 is above/],
  [{ hwmon: { platform: '(', index: 1 } }, [RAMP], /:5: "\(" is no usable pattern/],
  [{ hwmon: undefined, nvidia: { index: 1 } }, [RAMP], /no fan that can be driven/],
])('%j with %j is refused', (fan, curves, cause) => {
  expect(() => imported(fan2go(fan, curves))).toThrow(cause);
});
