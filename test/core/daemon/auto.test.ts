import { describe, expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, extraControl, MODE, POLICY, TEMP } from '../../support/board.js';
import { fanConfig, TACH } from '../../support/turning-fan.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

async function running(xml, files = {}) {
  const machine = fakeMachine({ ...boardFiles(), ...files });
  const daemon = await startDaemon(machine, xml);
  const { sysfs } = machine;
  const heat = (temperature) => (sysfs.set(TEMP, temperature), pass(3));
  await pass(3);
  return { machine, sysfs, daemon, heat, fan: () => [sysfs.get(MODE), sysfs.get(DUTY)] };
}

describe('auto on a fan', () => {
  test('leaves it to its firmware, before and after it was driven', async () => {
    const { sysfs, daemon, heat, fan } = await running(fanConfig(['auto', 200]));
    expect(sysfs.writes).toEqual([]);
    for (let round = 0; round < 2; round++) {
      await heat(55000);
      expect(fan()).toEqual(['1', '200']);
      await heat(30000);
      expect(fan()).toEqual(['5', '77']);
    }
    // Whatever the firmware or the user does now is theirs, at the exit too.
    sysfs.add({ [DUTY]: 90, [MODE]: 3 });
    await pass(120);
    expect([await daemon.stop(), fan(), daemon.logs]).toEqual([true, ['3', '90'], []]);
    expect(daemon.applied.slice(0, 3)).toEqual(['fan = auto', 'fan = 200', 'fan = auto']);
  });

  test('hands back what a killed run left', async () => {
    const { machine, sysfs, daemon, heat, fan } = await running(fanConfig(['auto', 200]));
    await heat(55000);
    await daemon.kill();
    sysfs.set(TEMP, 30000);
    await startDaemon(machine, fanConfig(['auto', 200]).replace('channel="pwm1"', 'channel="pwm1" device="hwmon0"'));
    await pass(5);
    expect(fan()).toEqual(['5', '77']);
  });

  test('runs it at full speed while the firmware will not take it, and tries again', async () => {
    const { sysfs, heat, fan } = await running(fanConfig([0, 'auto']));
    sysfs.fault = (operation, path, value) => (path === MODE && value === '5' ? 'EIO' : undefined);
    await heat(55000);
    expect(sysfs.get(DUTY)).toBe('255');
    sysfs.fault = () => undefined;
    await pass(3);
    expect(fan()).toEqual(['5', '77']);
  });

  test('does not leave it standing on a hot machine where no firmware drives it', async () => {
    const { daemon, heat, fan } = await running(fanConfig([0, 'auto']), { [MODE]: 1, [DUTY]: 0 });
    await heat(55000);
    expect(fan()).toEqual(['1', '255']);
    expect(daemon.logs).toEqual([
      expect.stringMatching(/no firmware drives this fan, so "auto" runs it at full speed/),
    ]);
    await heat(30000);
    expect(fan()).toEqual(['1', '0']);
  });

  test('at level 0 keeps the present duty of such a fan, and says so', async () => {
    const { daemon, heat, fan } = await running(fanConfig(['auto', 200]), { [MODE]: 1 });
    await heat(55000);
    await heat(30000);
    expect([fan(), daemon.logs]).toEqual([['1', '200'], [expect.stringMatching(/cannot slow it down/)]]);
  });

  test.each([
    ['255', ['1', '255']],
    ['auto', ['5', '77']],
  ])('goes with on-exit="%s"', async (onExit, left) => {
    const { daemon, heat, fan } = await running(fanConfig(['auto', 200], { fan: `on-exit="${onExit}"` }));
    await heat(55000);
    if (onExit !== 'auto') await heat(30000);
    expect([await daemon.stop(), fan()]).toEqual([true, left]);
  });

  test('yields to a duty that another control asks for', async () => {
    const { heat, fan } = await running(fanConfig(['auto', 120], { rest: extraControl('fan', 'auto', 200) }));
    const seen = [];
    for (const temperature of [80000, 55000, 30000]) seen.push((await heat(temperature), fan().join()));
    expect(seen).toEqual(['1,200', '1,120', '5,77']);
  });
});

const DEVICE = '/sys/devices/thing';
test.each([
  ['cpufreq', POLICY, CAP, {}, 600000, '2000000'],
  ['devfreq', DEVICE, `${DEVICE}/max_freq`, { max_freq: 400, available_frequencies: '200 400 800' }, 200, '800'],
  ['cooling-device', DEVICE, `${DEVICE}/cur_state`, { type: 'Processor', cur_state: 0, max_state: 3 }, 2, '0'],
  [
    'powercap',
    DEVICE,
    `${DEVICE}/constraint_0_power_limit_uw`,
    { constraint_0_name: 'long_term', constraint_0_power_limit_uw: 28000000 },
    9000000,
    '28000000',
  ],
])('auto leaves a %s alone, and releases it after a cap', async (type, path, file, files, cap, released) => {
  const xml = fanConfig([100], {
    resources: `<resource name="x" type="${type}">${path}</resource>`,
    rest: extraControl('x', 'auto', cap),
  });
  const inDevice = Object.entries(files).map(([name, text]) => [`${DEVICE}/${name}`, text]);
  const { sysfs, daemon, heat } = await running(xml, Object.fromEntries(inDevice));
  expect(sysfs.writesTo(file)).toEqual([]);
  await heat(80000);
  await heat(30000);
  await pass(60);
  expect([await daemon.stop(), sysfs.writesTo(file)]).toEqual([true, [String(cap), released]]);
});

test.each([
  ['on a raised level', '', ['auto', 'auto'], '1200000'],
  ['beside an on-exit value', 'on-exit="900000"', ['auto', 600000], '900000'],
])("auto %s leaves a user's own cap alone", async (_, onExit, values, left) => {
  const xml = fanConfig([100], {
    resources: `<resource name="x" type="cpufreq" ${onExit}>${POLICY}</resource>`,
    rest: extraControl('x', ...values),
  });
  const { sysfs, daemon, heat } = await running(xml, { [CAP]: 1200000 });
  if (!onExit) await heat(80000);
  expect(sysfs.writesTo(CAP)).toEqual([]);
  expect([await daemon.stop(), sysfs.get(CAP)]).toEqual([true, left]);
});

test('auto lifts a power limit that a crashed run left, though its state file is damaged', async () => {
  const limit = `${DEVICE}/constraint_0_power_limit_uw`;
  const xml = fanConfig([100], {
    resources: `<resource name="x" type="powercap">${DEVICE}</resource>`,
    rest: extraControl('x', 'auto', 9000000),
  });
  const { machine, sysfs, daemon, heat } = await running(xml, {
    [`${DEVICE}/constraint_0_name`]: 'long_term',
    [`${DEVICE}/constraint_0_max_power_uw`]: 28000000,
    [limit]: 28000000,
  });
  await heat(80000);
  await daemon.kill();
  machine.state.write('state.json', '{');
  await startDaemon(machine, xml);
  await heat(30000);
  expect(sysfs.get(limit)).toBe('28000000');
});

describe('auto on a raised level', () => {
  test('of a shared fan that no firmware drives runs it at full speed, though level 0 is auto too', async () => {
    const xml = fanConfig(['auto', 'auto'], { rest: extraControl('fan', 'auto', 200) });
    const { heat, fan } = await running(xml, { [MODE]: 1, [DUTY]: 0 });
    await heat(55000);
    expect(fan()).toEqual(['1', '255']);
  });

  test('does not yield to a resting duty under another name for the fan', async () => {
    const xml = fanConfig([0, 'auto'], {
      resources: '<resource name="same" type="pwm" chip="nct6775" channel="pwm1" device="hwmon0"/>',
      rest: extraControl('same', 0, 200),
    });
    const { heat, fan } = await running(xml);
    const seen = [];
    for (const temperature of [55000, 80000, 55000, 30000]) seen.push((await heat(temperature), fan().join()));
    expect(seen).toEqual(['5,77', '1,255', '5,77', '1,0']);
  });

  const resources = '<resource name="off" type="halt"/>';
  const haltAt75 = extraControl('off', '', '').replace('<value resource="off"></value>', '');
  test.each([
    [
      'a slower duty',
      fanConfig([0, 100, 'auto'], { resources }).replace('auto</value>', '$&<value resource="off"/>'),
      {},
    ],
    [
      'a fan that no firmware drives',
      fanConfig([0, 'auto'], { resources, rest: haltAt75 }).replace('trigger="50000"', 'trigger="99000"'),
      { [MODE]: 1, [DUTY]: 0 },
    ],
  ])('is full speed in a halt, for %s', async (_, xml, files) => {
    const machine = fakeMachine({ ...boardFiles(), ...files });
    const daemon = await startDaemon(machine, xml, { host: { runProgram: async () => undefined } });
    machine.sysfs.set(TEMP, 80000);
    await pass(5);
    expect([daemon.eventsOf('halt').length, machine.sysfs.get(DUTY)]).toEqual([1, '255']);
  });
});

test('auto is plain text for a plain file', async () => {
  const resources = '<resource name="x" type="sysfs">/sys/power/control</resource>';
  const { sysfs } = await running(boardConfig({ resources, rest: extraControl('x', 'auto', 'on') }), {
    '/sys/power/control': 'on',
  });
  expect(sysfs.get('/sys/power/control')).toBe('auto');
});

describe("a GPU's fan", () => {
  const STATUS = `${CHIP}/device/power/runtime_status`;
  const GPU = { [`${CHIP}/name`]: 'amdgpu', [MODE]: 2, [TACH]: 900, [`${CHIP}/device/power/control`]: 'auto' };
  const xml = fanConfig([100, 200], { chip: 'amdgpu' });

  test.each(['active', 'suspended'])('is left alone while the GPU sleeps, if that was %s at first', async (first) => {
    const { sysfs, daemon, heat, fan } = await running(xml, { ...GPU, [STATUS]: first });
    const touched = [];
    sysfs.add({ [STATUS]: 'suspended', [TACH]: 0 });
    sysfs.fault = (_, path) => void (path.startsWith(CHIP) && touched.push(path));
    await heat(55000);
    await pass(120);
    expect([touched, daemon.logs, daemon.eventsOf('fan-stalled')]).toEqual([[], [], []]);
    sysfs.add({ [STATUS]: 'active', [TACH]: 900, [MODE]: 2 });
    await pass(3);
    expect(fan()).toEqual(['1', '200']);
  });

  test('is not looked at so often that an idle GPU could never fall asleep', async () => {
    const { sysfs, heat } = await running(xml, { ...GPU, [STATUS]: 'active' });
    await heat(55000);
    const times = [];
    sysfs.fault = (_, path) => void (path.startsWith(CHIP) && times.push(Date.now()));
    await pass(60);
    expect(Math.max(...times.slice(1).map((time, index) => time - times[index]))).toBeGreaterThan(7000);
  });
});
