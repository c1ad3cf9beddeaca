import { describe, expect, test, vi } from 'vitest';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, extraControl, MODE, POLICY, TEMP } from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const KNOB = '/sys/knob';
const COOLER = '/sys/class/thermal/cooling_device0';
const hot = (files = {}) => fakeMachine({ ...boardFiles(80000), ...files });
const withKnob = (idle, value) =>
  boardConfig({
    resources: `<resource name="knob" type="sysfs">${KNOB}</resource>`,
    rest: extraControl('knob', idle, value),
  });

describe('a cap', () => {
  test.each([
    ['gives EBUSY', (sysfs) => (sysfs.fault = (_, path) => (path === CAP ? 'EBUSY' : undefined))],
    ['vanishes', (sysfs) => sysfs.remove(POLICY)],
  ])('comes back after cpufreq %s', async (_, unplug) => {
    const machine = hot();
    const { sysfs } = machine;
    const daemon = await startDaemon(machine);
    unplug(sysfs);
    await pass(10);
    sysfs.fault = () => undefined;
    sysfs.set(CAP, 2000000);
    await pass(2.5);
    expect(sysfs.get(CAP)).toBe('1200000');
    expect(daemon.logs).toEqual([]);
  });

  test('asked for while its CPU is offline is applied when it returns', async () => {
    const machine = hot();
    const files = machine.sysfs.remove(POLICY);
    const daemon = await startDaemon(machine);
    await pass(100);
    machine.sysfs.plug(POLICY, files);
    await pass(2.5);
    expect(machine.sysfs.get(CAP)).toBe('1200000');
    expect(daemon.logs).toEqual([
      expect.stringMatching(/^error: Cannot write 1200000 to cpu/),
      expect.stringMatching(/again/),
    ]);
  });

  test('that reads back late and rounded down is left in peace', async () => {
    const machine = hot({ [`${POLICY}/scaling_available_frequencies`]: '2000000 1000000 600000 ' });
    const { sysfs } = machine;
    sysfs.drivers[CAP] = () => (setTimeout(() => sysfs.set(CAP, 1000000), 20), sysfs.get(CAP));
    const daemon = await startDaemon(machine);
    await pass(600);
    expect(sysfs.writesTo(CAP)).toEqual(['1200000']);
    expect(daemon.logs).toEqual([]);
  });

  test('shared by two CPUs keeps the last write, without a fight', async () => {
    const machine = hot({ '/sys/cpu1/cpufreq': { link: POLICY } });
    const xml = boardConfig({
      resources: '<resource name="cpu1" type="cpufreq">/sys/cpu1/cpufreq</resource>',
      rest: extraControl('cpu1', 1800000, 900000),
    });
    await startDaemon(machine, xml);
    await pass(60);
    expect(machine.sysfs.writesTo(CAP)).toEqual(['1200000', '900000']);
  });
});

describe('writes', () => {
  test.each([2, 3, 5])('are retried until they hold, when only one in %i works', async (period) => {
    const machine = hot();
    let count = 0;
    machine.sysfs.fault = (operation) => (operation === 'write' && ++count % period ? 'EIO' : undefined);
    await startDaemon(machine);
    await pass(30);
    expect([CAP, MODE, DUTY].map((path) => machine.sysfs.get(path))).toEqual(['1200000', '1', '255']);
  });

  test('that the driver refuses are repeated ever more slowly', async () => {
    const machine = hot();
    let attempts = 0;
    machine.sysfs.fault = (operation, path) =>
      operation === 'write' && path === CAP ? (attempts++, 'EINVAL') : undefined;
    const daemon = await startDaemon(machine);
    await pass(600);
    expect(attempts).toBeGreaterThan(10);
    expect(attempts).toBeLessThan(30);
    expect(daemon.logged(/Cannot write/)).toHaveLength(1);
  });

  test('go on to other outputs while one hangs, and the latest value follows it', async () => {
    const machine = hot();
    const { sysfs } = machine;
    sysfs.fault = (operation, path, value) => (path === DUTY && value === '255' ? 20_000 : undefined);
    await startDaemon(machine);
    await pass(0.3);
    expect(sysfs.get(CAP)).toBe('1200000');
    sysfs.set(TEMP, 40000);
    await pass(25);
    expect(sysfs.writesTo(DUTY)).toEqual(['255', '100']);
  });

  test('with prefixes all reach their file in order, and are not read back', async () => {
    const machine = hot({ [KNOB]: '0:max 4:max' });
    machine.sysfs.drivers[KNOB] = () => '0:max 4:max';
    const daemon = await startDaemon(
      machine,
      withKnob('0:9</value><value resource="knob">4:9', '0:1</value><value resource="knob">4:2'),
    );
    await pass(60);
    await daemon.stop();
    expect(machine.sysfs.writesTo(KNOB)).toEqual(['0:1', '4:2', '0:9', '4:9']);
  });

  test('never happen in a dry run', async () => {
    const machine = hot({ '/sys/class/thermal/thermal_zone0/mode': 'disabled' });
    const daemon = await startDaemon(machine, boardConfig(), { dryRun: true });
    await pass(10);
    expect(machine.state.list()).toEqual([]);
    await daemon.stop();
    expect(daemon.eventsOf('write')).toHaveLength(2);
    expect(machine.sysfs.writes).toEqual([]);
  });
});

describe('read-back', () => {
  test.each([
    ['one less', (sysfs) => (sysfs.drivers[KNOB] = (value) => value - 1)],
    [
      'a write-only file',
      (sysfs) => (sysfs.fault = (operation, path) => (operation === 'read' && path === KNOB ? 'EACCES' : undefined)),
    ],
  ])('of %s causes no fight and no warning', async (_, arrange) => {
    const machine = hot({ [KNOB]: 0 });
    arrange(machine.sysfs);
    const daemon = await startDaemon(machine, withKnob(0, 100));
    await pass(600);
    expect(machine.sysfs.writesTo(KNOB)).toEqual(['100']);
    expect(daemon.logs).toEqual([]);
  });

  test('of a clamped value is put to the test once a minute, in silence', async () => {
    const machine = hot({ [KNOB]: 0 });
    machine.sysfs.drivers[KNOB] = () => 50;
    const daemon = await startDaemon(machine, withKnob(0, 100));
    await pass(55);
    expect(machine.sysfs.writesTo(KNOB)).toHaveLength(2);
    expect(daemon.logs).toEqual([]);
  });

  test("of another program's value puts ours back at a bounded rate, and says so once", async () => {
    const machine = hot({ [KNOB]: 0 });
    const daemon = await startDaemon(machine, withKnob(0, 100), { interval: 0.05 });
    const rival = setInterval(() => machine.sysfs.set(KNOB, 7), 33);
    await pass(60);
    clearInterval(rival);
    await pass(3);
    expect(machine.sysfs.get(KNOB)).toBe('100');
    expect(machine.sysfs.writesTo(KNOB).length).toBeGreaterThan(20);
    expect(machine.sysfs.writesTo(KNOB).length).toBeLessThan(35);
    expect(daemon.logs).toEqual([expect.stringMatching(/^warning: knob: it was changed to 7/)]);
  });
});

describe('a fan', () => {
  const onChip = (name, files = {}) => [
    hot({ [`${CHIP}/name`]: name, ...files }),
    boardConfig().replace('nct6775', name),
  ];

  test('takes manual mode before its duty, and again when firmware takes it back', async () => {
    const machine = hot();
    await startDaemon(machine);
    machine.sysfs.set(MODE, 5);
    await pass(3);
    const once = [
      [MODE, '1'],
      [DUTY, '255'],
    ];
    expect(machine.sysfs.writes.filter(([path]) => path !== CAP)).toEqual([...once, ...once]);
  });

  test('is taken back from the firmware at rest too, though less promptly', async () => {
    const machine = fakeMachine();
    await startDaemon(machine);
    await pass(600);
    expect(machine.sysfs.reads[MODE]).toBeLessThan(60);
    machine.sysfs.set(MODE, 5);
    await pass(17);
    expect(machine.sysfs.get(MODE)).toBe('1');
  });

  test('goes back to its firmware while its duty cannot be written', async () => {
    const machine = hot();
    machine.sysfs.fault = (operation, path) => (operation === 'write' && path === DUTY ? 'EIO' : undefined);
    await startDaemon(machine);
    await pass(10);
    expect(machine.sysfs.get(MODE)).toBe('5');
    machine.sysfs.fault = () => undefined;
    await pass(3);
    expect([machine.sysfs.get(MODE), machine.sysfs.get(DUTY)]).toEqual(['1', '255']);
  });

  test('on nouveau gets no more than 100', async () => {
    const [machine, xml] = onChip('nouveau');
    await startDaemon(machine, xml);
    await pass(60);
    expect(machine.sysfs.writesTo(DUTY)).toEqual(['100']);
  });

  test('on a ThinkPad may read back as one of its eight levels', async () => {
    const [machine, xml] = onChip('thinkpad', { [TEMP]: 40000 });
    machine.sysfs.drivers[DUTY] = (value) => Math.floor(((value >> 5) * 255) / 7);
    await startDaemon(machine, xml);
    await pass(600);
    expect(machine.sysfs.writesTo(DUTY)).toEqual(['100']);
  });

  test('on pwm-fan keeps a manual mode of 2, and is never sent the mode 0 that stops it', async () => {
    const [machine, xml] = onChip('pwmfan', { [MODE]: 2 });
    const daemon = await startDaemon(machine, xml);
    machine.sysfs.fault = (operation, path) => (operation === 'write' && path === DUTY ? 'EIO' : undefined);
    expect(await daemon.stop()).toBe(false);
    expect(machine.sysfs.writesTo(MODE)).toEqual([]);
  });
});

describe('a cooling device', () => {
  const cooler = (type, max, current, value) => [
    hot({ [`${COOLER}/type`]: type, [`${COOLER}/max_state`]: max, [`${COOLER}/cur_state`]: current }),
    boardConfig({
      resources: `<resource name="c" type="cooling-device" device="${type}"/>`,
      rest: extraControl('c', 0, value),
    }),
  ];

  test('with no states is reported and never written', async () => {
    const [machine, xml] = cooler('Processor', 0, 0, 2);
    const daemon = await startDaemon(machine, xml);
    await pass(60);
    expect(machine.sysfs.writesTo(`${COOLER}/cur_state`)).toEqual([]);
    expect(daemon.logs).toEqual([expect.stringMatching(/max_state is 0/)]);
  });

  test('is given its deepest state in place of one past it', async () => {
    const [machine, xml] = cooler('Processor', 3, 0, 10);
    await startDaemon(machine, xml);
    expect(machine.sysfs.writesTo(`${COOLER}/cur_state`)).toEqual(['3']);
  });

  test('like intel_powerclamp may read back anything, and its -1 is restored as 0', async () => {
    const [machine, xml] = cooler('intel_powerclamp', 50, -1, 40);
    machine.sysfs.drivers[`${COOLER}/cur_state`] = () => 17;
    const daemon = await startDaemon(machine, xml);
    await pass(600);
    await daemon.stop();
    expect(machine.sysfs.writesTo(`${COOLER}/cur_state`)).toEqual(['40', '0']);
  });

  test('that a kernel governor drives is warned of, as is a rival fan daemon', async () => {
    const [machine, xml] = cooler('Processor', 3, 0, 1);
    const zone = '/sys/class/thermal/thermal_zone0';
    machine.sysfs.add({
      [`${zone}/cdev0`]: { link: COOLER },
      [`${zone}/policy`]: 'step_wise',
      '/proc/812/comm': 'thinkfan',
    });
    const daemon = await startDaemon(machine, xml);
    expect(daemon.logs).toEqual([
      expect.stringMatching(/fan may also be driven by thinkfan \(process 812\)/),
      expect.stringMatching(/c may also be driven by the kernel's step_wise governor for soc/),
    ]);
  });
});

test('devfreq and powercap are capped and restored', async () => {
  const [gpu, rapl] = ['/sys/class/devfreq/gpu', '/sys/class/powercap/intel-rapl:0'];
  const [maximum, limit] = [`${gpu}/max_freq`, `${rapl}/constraint_1_power_limit_uw`];
  const machine = hot({
    [maximum]: 5000000000,
    [`${gpu}/available_frequencies`]: '4400000000 5000000000',
    [`${rapl}/constraint_0_name`]: 'short_term',
    [`${rapl}/constraint_1_name`]: 'long_term',
    [limit]: 28000000,
  });
  const resources = `<resource name="gpu" type="devfreq">${gpu}</resource><resource name="rapl" type="powercap">${rapl}</resource>`;
  const rest = extraControl('gpu', 5000000000, 4400000000) + extraControl('rapl', 25000000, 15000000, 'soc', 'power');
  const daemon = await startDaemon(machine, boardConfig({ resources, rest }));
  await daemon.stop();
  expect(machine.sysfs.writesTo(maximum)).toEqual(['4400000000', '5000000000']);
  expect(machine.sysfs.writesTo(limit)).toEqual(['15000000', '28000000']);
});

test('after a sleep, but not after the clock is set, every output is written again', async () => {
  const machine = hot({ '/proc/uptime': '100.00 5.00' });
  await startDaemon(machine);
  machine.sysfs.writes = [];
  vi.setSystemTime(Date.now() + 3_600_000);
  await pass(2.5);
  expect(machine.sysfs.writes).toEqual([]);
  vi.setSystemTime(Date.now() + 3_600_000);
  machine.sysfs.set('/proc/uptime', '3702.50 5.00');
  await pass(2.5);
  expect(machine.sysfs.writes).toEqual([
    [DUTY, '255'],
    [CAP, '1200000'],
  ]);
});
