import fc from 'fast-check';
import { expect, test } from 'vitest';
import { thinkpad } from '../../../src/core/devices/drivers/thinkpad.js';
import { validateSource } from '../../../src/core/lint/validate.js';
import { sourceOf } from '../../support/config.js';
import { chipFiles, imported, machineWith, runnerFor } from '../../support/import.js';
import { SLOW } from '../../support/slow.js';

const ABSENT = -128;
const SPEEDS = [0, '"level auto"', 2, 7, 127, '"level disengaged"'];

/** thinkfan's decisions. A limit of `null` is none, and a reading of NaN is a sensor that is not there. */
function thinkfanFor({ sensors, levels }) {
  let at = levels.length - 1;
  return (readings) => {
    const degrees = readings.map((each, index) =>
      Number.isNaN(each) ? ABSENT : Math.trunc(each / 1000) + sensors[index].correction,
    );
    const limit = (limits, index) => (Array.isArray(limits) ? limits[index] : limits) ?? Infinity;
    const isHot = () => degrees.some((each, index) => each >= limit(levels[at].high, index));
    const isCool = () => degrees.every((each, index) => each < limit(levels[at].low, index));
    if (at < levels.length - 1 && isHot()) while (at < levels.length - 1 && isHot()) at++;
    else while (at > 0 && isCool()) at--;
    const { speed } = levels[at];
    return typeof speed === 'number' ? `level ${speed}` : JSON.parse(speed);
  };
}

/** One sensor's `[low, high]` for each level. Highs need not rise, but no level leaves a gap below it. */
const column = (mayLack) =>
  fc
    .array(fc.tuple(fc.integer({ min: -6, max: 12 }), fc.nat(8), fc.nat(mayLack ? 5 : 0)), {
      minLength: 6,
      maxLength: 6,
    })
    .map((parts) => {
      let [base, below] = [40, 0];
      return parts.map(([rise, overlap, lack], index) => {
        base += rise;
        const low =
          index === 0 ? 0 : below === null ? (lack % 2 ? null : base - 9) : Math.min(below - overlap, base - 1);
        below = lack === 5 ? null : base;
        return [low, below];
      });
    });

const configs = fc
  .record({
    sensors: fc.array(fc.record({ correction: fc.integer({ min: -5, max: 5 }), optional: fc.boolean() }), {
      minLength: 1,
      maxLength: 3,
    }),
    count: fc.integer({ min: 2, max: 6 }),
    single: column(false),
    lists: fc.option(fc.tuple(column(true), column(true), column(true)), { freq: 2 }),
  })
  .map(({ sensors, count, single, lists }) => {
    const limits = (level, side) =>
      lists ? sensors.map((_, index) => lists[index][level][side]) : single[level][side];
    const levels = SPEEDS.slice(0, count).map((speed, level) => ({
      speed,
      low: limits(level, 0),
      high: limits(level, 1),
    }));
    return { sensors: sensors.map((sensor, index) => ({ ...sensor, optional: sensor.optional && index > 0 })), levels };
  });

function asYaml({ sensors, levels }) {
  const list = (limits) => `[${limits.map((each) => each ?? '_').join(', ')}]`;
  const sensor = ({ correction, optional }, index) =>
    `  - hwmon: /t/${index}\n    correction: [${correction}]\n    optional: ${optional ? 'yes' : 'no'}\n`;
  const level = ({ speed, low, high }) =>
    Array.isArray(low)
      ? `  - speed: ${speed}\n    lower_limit: ${list(low)}\n    upper_limit: ${list(high)}\n`
      : `  - [${speed}, ${low}, ${high}]\n`;
  return `sensors:\n${sensors.map(sensor).join('')}fans:\n  - tpacpi: /proc/acpi/ibm/fan\nlevels:\n${levels.map(level).join('')}`;
}

function asLegacy({ sensors, levels }) {
  const list = (limits) => `(${limits.map((each) => each ?? '.').join(' ')})`;
  const level = ({ speed, low, high }) =>
    Array.isArray(low) ? `{ ${speed} # a comment\n ${list(low)}\n ${list(high)}\n}` : `(${speed},\t${low}, ${high})`;
  const lines = sensors.map(({ correction }, index) => `hwmon /t/${index} (${correction})`);
  return ['tp_fan /proc/acpi/ibm/fan', ...lines, ...levels.map(level)].join('\n');
}

const reading = fc.tuple(fc.integer({ min: 20, max: 80 }), fc.constantFrom(0, 1, 500, 999), fc.nat(5));
const rows = fc.array(fc.tuple(reading, reading, reading), { minLength: 25, maxLength: 25 });
const nowhere = machineWith();

test.each([
  ['YAML', asYaml],
  ['the legacy syntax', asLegacy],
])("in %s, the level is thinkfan's from the first reading on", SLOW, (_, write) => {
  const property = fc.property(configs, rows, (config, history) => {
    const [run, thinkfan] = [runnerFor(imported(write(config), nowhere).xml), thinkfanFor(config)];
    let before;
    for (const row of history) {
      const readings = config.sensors.map(({ optional }, index) => {
        const [degrees, fraction, chance] = row[index];
        return optional && write === asYaml && chance === 0 ? NaN : degrees * 1000 + fraction;
      });
      // A sensor that goes counts for 10 s more, so it goes while nothing else changes.
      const hold = (values) => [run(({ selector }) => values[selector.path.at(-1)], 18).fan, thinkfan(values)];
      if (before) hold(before.map((each, index) => (Number.isNaN(readings[index]) ? NaN : each)));
      const [ours, theirs] = hold(readings);
      expect(ours).toBe(theirs);
      before = readings;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const LEVELS = 'levels:\n  - [0, 0, 55]\n  - [7, 50, 32767]\n';
const FAN = 'fans:\n  - tpacpi: /proc/acpi/ibm/fan\n';
const withSensors = (sensors, machine) => imported(`sensors:\n${sensors}\n${FAN}${LEVELS}`, machine);

test('the loss of one sensor among several brings the highest level', () => {
  const run = runnerFor(withSensors('  - hwmon: /t/0\n  - hwmon: /t/1').xml);
  expect(run(() => 30_000).fan).toBe('level 0');
  expect(run(({ name }) => (name === 't-0' ? NaN : 30_000), 12).fan).toBe('level 7');
});

test("a ThinkPad's absent fields and a missing optional sensor are no errors, and do not run the fan", async () => {
  const sysfs = machineWith({
    '/proc/acpi/ibm/thermal': 'temperatures:\t40 -128 38\n',
    '/proc/acpi/ibm/fan': 'level: auto',
  });
  const { xml } = withSensors('  - tpacpi: /proc/acpi/ibm/thermal\n  - hwmon: /gone\n    optional: true', sysfs);
  expect((await validateSource(sourceOf(xml), { sysfs })).findings).toEqual([]);
  const run = runnerFor(xml);
  const fields = (values) => run(({ selector }) => values[selector.field] ?? NaN, 12).fan;
  expect([fields([40, ABSENT, 38]), fields([40, 55, 38])]).toEqual(['level 0', 'level 7']);
});

test.each([
  ['a name', 'hwmon: /sys/class/hwmon\n    name: cpu\n    indices: [2]'],
  ["a device's directory", 'hwmon: /sys/devices/pci0000:00/0000:00:18.3/\n    indices: [2]'],
  ['a number', 'hwmon: /sys/class/hwmon/hwmon4/temp2_input'],
  ['an old number', 'hwmon: /sys/devices/pci0000:00/0000:00:18.3/hwmon/hwmon1/temp2_input'],
  ["libsensors' name", 'chip: cpu-pci-00c3\n    ids: [Die]'],
])('a sensor given by %s becomes a selector', (_, entry) => {
  const machine = machineWith({
    ...chipFiles(1, 'other', 'platform/other', { temp2_input: 1 }),
    ...chipFiles(4, 'cpu', 'pci0000:00/0000:00:18.3', { temp2_input: 1, temp2_label: 'Die' }),
  });
  expect(withSensors(`  - ${entry}`, machine).xml).toContain('type="hwmon" chip="cpu" channel="temp2"/>');
});

test('a disk is read through its chip, and a card through nvidia-smi', () => {
  const machine = machineWith({
    ...chipFiles(0, 'drivetemp', 'ata/0:0:0:0', { temp1_input: 1 }),
    ...chipFiles(1, 'drivetemp', 'ata/1:0:0:0', { temp1_input: 1 }),
    '/sys/block/sdb/device': { link: '../../devices/ata/1:0:0:0' },
  });
  const { xml, said } = withSensors('  - atasmart: /dev/sdb\n  - nvml: "27:00.0"', machine);
  expect(xml).toContain('chip="drivetemp" device="1:0:0:0" channel="temp1" interval="30s"');
  expect(xml).toContain('<arg>--id=27:00.0</arg>');
  expect(said).toMatch(/^3: "nvidia-smi" .* run as root/m);
});

test('corrections go to indices in the order of their files', () => {
  const { xml, said } = withSensors(
    '  - hwmon: /sys/class/hwmon\n    name: c\n    indices: [2, 10]\n    correction: [5, 0]',
  );
  expect(xml).toMatch(/offset="5000">\s*<resource name="c-temp10"/);
  expect(said).toContain('in the order 10, 2');
});

test('each of several fans gets its own speed', () => {
  const fans = 'fans:\n  - hwmon: /sys/class/hwmon\n    name: io\n    indices: [1, 2]\n';
  const levels = 'levels:\n  - speed: [0, 50]\n    upper_limit: 55\n  - speed: 255\n    lower_limit: 50\n';
  const run = runnerFor(imported(`sensors:\n  - hwmon: /t/0\n${fans}${levels}`).xml);
  expect(run(() => 30_000)).toEqual({ 'io-pwm1': '0', 'io-pwm2': '50' });
  expect(run(() => 55_000)).toEqual({ 'io-pwm1': '255', 'io-pwm2': '255' });
});

test('old keywords, no fan and a gap are imported with notices, and the gap cools more', () => {
  const { xml, said } = imported('sensor /t/0\n(0, 0, 50)\n(7, 55, 99)\n');
  expect(said).toMatch(/^1: .*old keyword "sensor"[^]*^2: No fan is named[^]*^3: There is a gap/m);
  const run = runnerFor(xml);
  expect([60_000, 52_000, 49_000].map((reading) => run(() => reading).fan)).toEqual(['level 7', 'level 7', 'level 0']);
});

test('what yaml-cpp lets pass is read as it does', () => {
  const text = `sensors:\n  - hwmon: /t/0\n    hwmon: /t/9\n${FAN}levels:\n  - [0,\t0, 55]#cool\nlevels:\n  - [level auto,\n50, 99]\n`;
  const { xml, said } = imported(text);
  expect(said).toMatch(/^3: "hwmon" is repeated/m);
  expect(runnerFor(xml)(({ selector }) => (selector.path === '/t/0' ? 60_000 : 0)).fan).toBe('level auto');
});

test.each([
  ['hwmon /t/0\n{ 0 (0 0) (50 50) }', /:2: This level lists 2 limits, and there are 1 sensors/],
  ['hwmon /t/0\n(0, 0, 50)\n(8, 45, 99)', /:3: "8" is no level/],
  ['hwmon /t/0\n(0, 0, 50\n(7, 45, 99)', /:2: This bracket is never closed/],
  ['hwmon /t/0\n(0, 0, 5o)', /:2: A whole number/],
  ['hwmon /t/0 (1, 2)\n(0, 0, 50)', /:1: There are 2 corrections/],
  ['hwmon /t/0\ntp_fna /x', /:2: .*Did you mean "tp_fan"/],
  ['hwmon /t/0\npwm_fan /x\n("level auto", 0, 50)', /:3: .*no duty/],
  ['hwmon /t/0\ntp_fan /x', /:2: There are no levels/],
  [`sensors:\n  hwmon: /t/0\n${LEVELS}`, /:2: In "sensors", a list is needed/],
  [`${LEVELS}  - speed: 7\n    upper_limit: 99`, /:4: Only the first level may lack/],
])('%j is refused', (text, cause) => {
  expect(() => imported(text)).toThrow(cause);
});

test('level 127 reads back as "disengaged", which the daemon takes for its own write', () => {
  const { settingIn } = thinkpad.files.find(({ paths }) => paths.test('/proc/acpi/ibm/fan'));
  expect(settingIn('status:\t\tenabled\nlevel:\t\tdisengaged')).toBe(settingIn('level 127'));
  expect(settingIn('level:\t\t7')).not.toBe(settingIn('level 127'));
});

test('a level that hides those above it is pointed out', () => {
  const { said } = imported('hwmon /t/0\n(0, 0, 50)\n(2, 45, 32767)\n(7, 70, 32767)\n');
  expect(said.match(/^\d+(?=: .*never climbs past it)/gm)).toEqual(['3']);
});
