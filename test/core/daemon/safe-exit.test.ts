import { describe, expect, test } from 'vitest';
import {
  boardConfig,
  boardFiles,
  CAP,
  CHIP,
  DUTY,
  extraControl,
  MODE,
  POLICY,
  TEMP,
  ZONE,
} from '../../support/board.js';
import { fakeMachine, pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const COOLER = '/sys/class/thermal/cooling_device0';
const STATE = `${COOLER}/cur_state`;
const NO_CAP = '2147483647';

/** The board at `temperature`, with one more output that gets `idle`, and `hot` from 75 °C. */
async function driving(resource, [idle, hot], files, temperature = 80000) {
  const machine = fakeMachine({ ...boardFiles(temperature), ...files });
  const xml = boardConfig({
    resources: `<resource name="it" ${resource}</resource>`,
    rest: extraControl('it', idle, hot),
  });
  return { sysfs: machine.sysfs, daemon: await startDaemon(machine, xml) };
}

const cooler = (type, state, maxState) => ({
  [`${COOLER}/type`]: type,
  [STATE]: state,
  [`${COOLER}/max_state`]: maxState,
});
const bound = (...triggers) =>
  Object.fromEntries([
    [`${ZONE}/policy`, 'step_wise'],
    ...triggers.flatMap((trigger, trip) => [
      [`${ZONE}/cdev${trip}`, { link: COOLER }],
      [`${ZONE}/cdev${trip}_trip_point`, trip],
      [`${ZONE}/trip_point_${trip}_temp`, trigger],
      [`${ZONE}/trip_point_${trip}_hyst`, 5000],
    ]),
  ]);

describe('a fan that no firmware will drive', () => {
  const OTHER = '/sys/class/hwmon/hwmon1';
  const asFan = 'type="pwm" chip="bare" channel="pwm1">';

  test.each([
    ['without a mode', asFan, {}],
    ['in manual mode', asFan, { [`${OTHER}/pwm1_enable`]: 1 }],
    ['written as a plain file', `type="sysfs">${OTHER}/pwm1`, {}],
  ])('%s gets the higher of its first and its present duty', async (_, resource, files) => {
    const ends = [];
    for (const [first, temperature] of [
      [0, 95000],
      [120, 40000],
    ]) {
      const { sysfs, daemon } = await driving(
        resource,
        [60, 200],
        { [`${OTHER}/name`]: 'bare', [`${OTHER}/pwm1`]: first, ...files },
        temperature,
      );
      await daemon.stop();
      ends.push(sysfs.get(`${OTHER}/pwm1`));
    }
    expect(ends).toEqual(['200', '120']);
  });

  test('is not switched off by the mode 0 that pwm-fan was found in', async () => {
    const files = { [`${OTHER}/name`]: 'pwmfan', [`${OTHER}/pwm1`]: 255, [`${OTHER}/pwm1_enable`]: 0 };
    const { sysfs, daemon } = await driving(asFan.replace('bare', 'pwmfan'), [60, 200], files);
    await daemon.stop();
    expect([sysfs.get(`${OTHER}/pwm1`), sysfs.get(`${OTHER}/pwm1_enable`)]).toEqual(['200', '1']);
  });

  test.each([
    [82000, 250, '4'],
    [62000, 125, '2'],
    [40000, 0, '0'],
  ])("on a Raspberry Pi 5 at %i gets at least the kernel's duty of %i", async (temperature, duty, state) => {
    const files = {
      [`${OTHER}/name`]: 'pwmfan',
      [`${OTHER}/pwm1`]: 0,
      [`${OTHER}/pwm1_enable`]: 1,
      ...cooler('pwm-fan', 0, 4),
      ...bound(50000, 60000, 67500, 75000),
    };
    const { sysfs, daemon } = await driving(asFan.replace('bare', 'pwmfan'), [0, 100], files, temperature);
    await daemon.stop();
    expect(Number(sysfs.get(`${OTHER}/pwm1`))).toBeGreaterThanOrEqual(duty);
    expect(sysfs.get(STATE)).toBe(state);
  });
});

test('a fan keeps to the chip that was first matched when a twin appears, and when it is left alone with it', async () => {
  const card = (address) => ({
    device: { link: `/sys/devices/pci0000:00/${address}` },
    name: 'nct6775',
    pwm1: 9,
    pwm1_enable: 5,
  });
  const twin = '/sys/class/hwmon/hwmon1';
  const machine = fakeMachine({
    ...boardFiles(),
    '/sys/devices/pci0000:00/a/x': '',
    '/sys/devices/pci0000:00/b/x': '',
  });
  const { sysfs } = machine;
  sysfs.set(`${CHIP}/device`, card('a').device);
  const daemon = await startDaemon(machine);
  sysfs.plug(twin, card('b'));
  sysfs.set(TEMP, 80000);
  await pass(2.1);
  expect(sysfs.get(DUTY)).toBe('255');
  const files = sysfs.remove(CHIP);
  await pass(30);
  sysfs.plug(CHIP, files);
  await daemon.stop();
  expect([sysfs.get(MODE), sysfs.writes.filter(([path]) => path.startsWith(twin))]).toEqual(['5', []]);
});

test('a mode and a duty that are written as plain files go back duty first, whichever the config names first', async () => {
  for (const names of [
    ['mode', 'duty'],
    ['duty', 'mode'],
  ]) {
    const machine = fakeMachine(boardFiles(80000));
    const values = names.map((name) => `<value resource="${name}">${name === 'mode' ? 1 : 200}</value>`);
    const xml = boardConfig({
      resources: `<resource name="mode" type="sysfs">${MODE}</resource><resource name="duty" type="sysfs">${DUTY}</resource>`,
    }).replace(/<levels[^>]*>/, `<mitigation level="1">${values.join('')}</mitigation>`);
    const daemon = await startDaemon(machine, xml);
    await daemon.stop();
    expect(machine.sysfs.writes.filter(([path]) => path !== CAP).slice(2)).toEqual([
      [DUTY, '77'],
      [MODE, '5'],
    ]);
  }
});

describe("a ThinkPad's fan under /proc", () => {
  const FAN = '/proc/acpi/ibm/fan';
  const text = (level, speed) => `status:\t\tenabled\nspeed:\t\t${speed}\nlevel:\t\t${level}`;

  test('is judged by its level alone, and gets "level auto" back', async () => {
    const { sysfs, daemon } = await driving(
      `type="sysfs">${FAN}`,
      ['level 0', 'level 7'],
      { [FAN]: text('auto', 2000) },
      85000,
    );
    for (let speed = 3000; speed < 3060; speed++) {
      sysfs.set(FAN, text(7, speed));
      await pass(1);
    }
    expect([sysfs.writesTo(FAN), daemon.logs]).toEqual([['level 7'], []]);
    sysfs.set(FAN, text(2, 2500));
    await pass(3);
    await daemon.stop();
    expect(sysfs.writesTo(FAN)).toEqual(['level 7', 'level 7', 'level auto']);
  });
});

describe('a cooling device', () => {
  const asDevice = (type) => `type="cooling-device" device="${type}">`;

  test('that someone raises stays so, even when our level falls, and one that they lower is put back', async () => {
    const { sysfs } = await driving(asDevice('Processor'), [0, 3], cooler('Processor', 0, 7));
    const after = async (path, value) => (sysfs.set(path, value), await pass(20), sysfs.get(STATE));
    expect([
      await after(STATE, 5),
      await after(STATE, 1),
      await after(STATE, 6),
      await after(TEMP, 40000),
      await after(STATE, 0),
    ]).toEqual(['5', '3', '6', '6', '0']);
  });

  test('is not lowered while a trip of the kernel calls for it', async () => {
    const { sysfs } = await driving(asDevice('Fan'), [0, 2], { ...cooler('Fan', 0, 2), ...bound(50000, 60000) });
    const at = async (reading) => (sysfs.set(TEMP, reading), await pass(20), sysfs.get(STATE));
    expect([await at(65000), await at(52000), await at(40000)]).toEqual(['2', '1', '0']);
  });

  test.each([
    ['a throttle is released', 'Processor', 3, {}, 40000, '0'],
    ["a throttle keeps what the kernel's trip calls for", 'Processor', 0, bound(70000), 80000, '3'],
    [
      'a throttle is released below that trip, since the kernel would never lift it',
      'Processor',
      0,
      bound(70000),
      68000,
      '0',
    ],
    [
      'a throttle is released where the kernel does not govern',
      'Processor',
      0,
      { ...bound(70000), [`${ZONE}/policy`]: 'user_space' },
      80000,
      '0',
    ],
    ['a fan keeps running', 'Fan', 0, {}, 80000, '1'],
    [
      'one that an active trip makes a fan keeps running',
      'acme',
      0,
      { ...bound(99000), [`${ZONE}/trip_point_0_type`]: 'active' },
      80000,
      '1',
    ],
    ['a margin is as it was found', 'TCC Offset', 2, {}, 80000, '2'],
  ])('on a stop, %s', async (_, type, first, files, temperature, last) => {
    const { sysfs, daemon } = await driving(
      asDevice(type),
      [0, 1],
      { ...cooler(type, first, 3), ...files },
      temperature,
    );
    await daemon.stop();
    expect(sysfs.get(STATE)).toBe(last);
  });

  test('that the kernel throttled in a zone which we enabled is released when the zone is disabled again', async () => {
    const machine = fakeMachine({
      ...boardFiles(80000),
      ...cooler('Processor', 0, 3),
      ...bound(70000),
      [`${ZONE}/mode`]: 'disabled',
    });
    const first = await startDaemon(machine);
    machine.sysfs.set(STATE, 3);
    await first.kill();
    const second = await startDaemon(machine);
    await pass(10);
    const held = () => [machine.sysfs.get(`${ZONE}/mode`), machine.sysfs.get(STATE)];
    expect(held()).toEqual(['enabled', '3']);
    await second.stop();
    expect(held()).toEqual(['disabled', '0']);
  });
});

describe('a cap', () => {
  test.each([
    ['its top frequency', { '/sys/gpu/available_frequencies': '200000000 800000000' }, '800000000'],
    ['no cap, where it lists none', {}, '0'],
  ])('on a devfreq that was found throttled is released to %s', async (_, files, last) => {
    const { sysfs, daemon } = await driving('type="devfreq">/sys/gpu', [800000000, 400000000], {
      '/sys/gpu/max_freq': 200000000,
      ...files,
    });
    await daemon.stop();
    expect(sysfs.get('/sys/gpu/max_freq')).toBe(last);
  });

  test.each([
    ['falls while we run', {}, { [`${POLICY}/cpuinfo_max_freq`]: 1700000 }],
    ['follows turbo', { [`${POLICY}/scaling_driver`]: 'amd-pstate-epp' }, {}],
    ['is low because of no_turbo', { '/sys/devices/system/cpu/intel_pstate/no_turbo': 1 }, {}],
    ['is low because boost is off', { '/sys/devices/system/cpu/cpufreq/boost': 0 }, {}],
  ])('on a CPU whose maximum %s does not outlast the return of turbo', async (_, before, after) => {
    const machine = fakeMachine({ ...boardFiles(80000), ...before });
    const daemon = await startDaemon(machine);
    machine.sysfs.add(after);
    await daemon.stop();
    expect(machine.sysfs.get(CAP)).toBe(NO_CAP);
  });
});

test.each([
  ['low-power', 'low-power'],
  ['custom', 'performance'],
])('a profile that was found at %s is left at %s', async (first, last) => {
  const profile = '/sys/firmware/acpi/platform_profile';
  const { sysfs, daemon } = await driving(`type="sysfs">${profile}`, ['performance', 'balanced'], { [profile]: first });
  sysfs.fault = (_, __, value) => (value === 'custom' ? 'EINVAL' : undefined);
  await daemon.stop();
  expect(sysfs.get(profile)).toBe(last);
});

test.each([
  ['a cap', `type="cpufreq">${POLICY}`, CAP, [1800000, 1500000], '600000'],
  ['a plain file that cools by falling', 'type="sysfs">/sys/knob', '/sys/knob', [200, 150], '50'],
])(
  'a halt leaves %s that two controls share at the value which cools most',
  async (_, resource, path, [idle, hot], strongest) => {
    const machine = fakeMachine({ ...boardFiles(110000), '/sys/knob': 200 });
    const strong = path === CAP ? '' : extraControl('it', 200, 50, 'soc', 'strong');
    const xml = boardConfig({
      resources: `<resource name="it" ${resource}</resource>`,
      rest: strong + extraControl('it', idle, hot),
    });
    await startDaemon(machine, xml, { host: { runProgram: async () => undefined } });
    await pass(6);
    expect(machine.sysfs.get(path)).toBe(strongest);
  },
);

test('a zone that was found disabled stays enabled through a renumbering and a reload, and no longer', async () => {
  const other = ZONE.replace('0', '1');
  const machine = fakeMachine({ ...boardFiles(), [`${ZONE}/mode`]: 'disabled', [`${other}/type`]: 'wifi' });
  const daemon = await startDaemon(machine);
  machine.sysfs.swap(ZONE, other);
  await daemon.reload(boardConfig());
  await pass(30);
  expect(machine.sysfs.writesTo(`${other}/mode`)).toEqual([]);
  await daemon.stop();
  expect(machine.sysfs.get(`${other}/mode`)).toBe('disabled');
});

describe('a plain file', () => {
  const GPU = '/sys/class/kgsl/kgsl-3d0/devfreq';

  test.each([
    [
      'that is a link to a duty',
      '/dev/cpu-fan',
      '/sys/bare/pwm1',
      0,
      { '/dev/cpu-fan': { link: '/sys/bare/pwm1' } },
      '200',
    ],
    ["that is a fan's target speed", '/sys/bare/fan1_target', '/sys/bare/fan1_target', 0, {}, '200'],
    [
      "that is a GPU's cap",
      `${GPU}/max_freq`,
      `${GPU}/max_freq`,
      100,
      { [`${GPU}/available_frequencies`]: '100 200 800' },
      '800',
    ],
  ])('%s is handed back as such', async (_, path, real, first, files, last) => {
    const { sysfs, daemon } = await driving(`type="sysfs">${path}`, [60, 200], { [real]: first, ...files });
    await daemon.stop();
    expect(sysfs.get(real)).toBe(last);
  });

  test("that is a driven fan's mode goes back to what the fan was found at", async () => {
    const { sysfs, daemon } = await driving(`type="sysfs">${MODE}`, [1, 1], {}, 95000);
    await daemon.stop();
    expect(sysfs.get(MODE)).toBe('5');
  });

  test.each([
    [4, true, '45'],
    [Infinity, false, '5'],
  ])(
    'that level 0 does not write, and whose first %d reads fail, is restored or reported',
    async (times, outcome, last) => {
      const machine = fakeMachine({ ...boardFiles(80000), '/sys/knob': 45 });
      machine.sysfs.fault = (operation, path) =>
        operation === 'read' && path === '/sys/knob' && times-- > 0 ? 'EIO' : undefined;
      const rest = extraControl('it', '', 5).replace('<value resource="it"></value>', '');
      const daemon = await startDaemon(
        machine,
        boardConfig({ resources: '<resource name="it" type="sysfs">/sys/knob</resource>', rest }),
      );
      await pass(1);
      expect([await daemon.stop(), machine.sysfs.get('/sys/knob'), machine.state.list()]).toEqual([outcome, last, []]);
    },
  );

  test('that takes several commands gets each of them on a reload', async () => {
    const FAN = '/proc/acpi/ibm/fan';
    const { sysfs, daemon } = await driving(
      `type="sysfs">${FAN}`,
      ['level 0', 'level 2</value><value resource="it">watchdog 120'],
      { [FAN]: 'level:\tauto' },
    );
    await daemon.reload(daemon.xml.replace('level 2', 'level 7'));
    expect(sysfs.writesTo(FAN)).toEqual(['level 2', 'watchdog 120', 'level 7', 'watchdog 120']);
  });
});

test('a cooling device is lowered though the zone that governs it is slow', async () => {
  const { sysfs } = await driving('type="cooling-device" device="Processor">', [0, 3], {
    ...cooler('Processor', 0, 3),
    ...bound(99000),
  });
  sysfs.fault = (_, path) => (path.startsWith(ZONE) ? 200 : undefined);
  sysfs.set(TEMP, 40000);
  await pass(8);
  expect(sysfs.get(STATE)).toBe('0');
});

test('a cooling device with two spellings keeps the stronger demand through a renumbering', async () => {
  const moved = COOLER.replace('0', '7');
  const machine = fakeMachine({ ...boardFiles(95000), ...cooler('Fan', 0, 5), '/sys/air': 30000 });
  const resources = `<resource name="hot" type="cooling-device">${COOLER}</resource>
    <resource name="cold" type="cooling-device" device="Fan"/><resource name="air" type="sysfs-ro">/sys/air</resource>`;
  await startDaemon(
    machine,
    boardConfig({ resources, rest: extraControl('hot', 0, 5) + extraControl('cold', 1, 2, 'air', 'other') }),
  );
  machine.sysfs.plug(moved, { ...machine.sysfs.remove(COOLER), cur_state: 0 });
  await pass(10);
  expect(machine.sysfs.get(`${moved}/cur_state`)).toBe('5');
});

test('a device that is renumbered while a write waits for a slow read is followed, and its successor left alone', async () => {
  const moved = '/sys/class/thermal/cooling_device1';
  const { sysfs } = await driving('type="cooling-device" device="Fan">', [1, 5], cooler('Fan', 0, 7), 40000);
  sysfs.fault = (call, path) => {
    if (call !== 'read' || path !== `${COOLER}/max_state`) return undefined;
    sysfs.fault = () => undefined;
    setTimeout(() => {
      sysfs.plug(moved, sysfs.remove(COOLER));
      sysfs.add(cooler('Processor', 0, 7));
    }, 500);
    return 1000;
  };
  sysfs.set(TEMP, 80000);
  await pass(10);
  expect([sysfs.get(STATE), sysfs.get(`${moved}/cur_state`)]).toEqual(['0', '5']);
});

test.each([
  ['by itself, in another USB port', 'usb1/1-2', 'usb1/1-3', false],
  ['after a reload, on other hardware', 'slot1', 'slot2', true],
])('a fan that comes back is driven %s', async (_, before, after, reloads) => {
  const place = (name) => ({
    [`${CHIP}/device`]: { link: `/sys/devices/${name}/chip` },
    [`/sys/devices/${name}/chip/x`]: '',
  });
  const machine = fakeMachine({ ...boardFiles(80000), ...place(before) });
  const daemon = await startDaemon(machine);
  machine.sysfs.plug(CHIP, { ...machine.sysfs.remove(CHIP), pwm1: 30 });
  machine.sysfs.add(place(after));
  if (reloads) await daemon.reload(boardConfig());
  await pass(5);
  expect(machine.sysfs.get(DUTY)).toBe('255');
});

test.each([
  ['is followed to a new SCSI host', 'host7/target7:0:0/7:0:0:0', '100'],
  ['is not mistaken for another on its port', 'host0/target0:1:0/0:1:0:0', '255'],
])('a disk %s', async (_, after, duty) => {
  const disk = (place, temperature) => ({
    '/sys/class/hwmon/hwmon1/name': 'drivetemp',
    '/sys/class/hwmon/hwmon1/temp1_input': temperature,
    '/sys/class/hwmon/hwmon1/device': { link: `/sys/devices/ata1/${place}` },
    [`/sys/devices/ata1/${place}/uevent`]: '',
  });
  const machine = fakeMachine({ ...boardFiles(), ...disk('host0/target0:0:0/0:0:0:0', 80000) });
  const resources = '<resource name="disk" type="hwmon" chip="drivetemp" channel="temp1"/>';
  await startDaemon(machine, boardConfig({ resources }).replace('sensor="soc"', 'sensor="disk"'));
  machine.sysfs.remove('/sys/class/hwmon/hwmon1');
  machine.sysfs.add(disk(after, 30000));
  await pass(5);
  expect(machine.sysfs.get(DUTY)).toBe(duty);
});

test('a restart after a crash keeps to the first of two chips that its selector now matches', async () => {
  const machine = fakeMachine();
  await (await startDaemon(machine)).kill();
  machine.sysfs.plug('/sys/class/hwmon/hwmon1', { name: 'nct6775', pwm1: 9, pwm1_enable: 5 });
  machine.sysfs.set(TEMP, 95000);
  await startDaemon(machine);
  expect([DUTY, '/sys/class/hwmon/hwmon1/pwm1'].map((path) => machine.sysfs.get(path))).toEqual(['255', '9']);
});

test('a restart with a damaged state file releases what no level in force writes', async () => {
  const machine = fakeMachine(boardFiles(95000));
  const xml = boardConfig().replace(/<threshold>.*?<\/threshold>/, '');
  await (await startDaemon(machine, xml)).kill();
  machine.state.write('state.json', '{');
  machine.sysfs.set(TEMP, 30000);
  await startDaemon(machine, xml);
  await pass(1);
  expect(machine.sysfs.get(CAP)).toBe('2000000');
});

test("our own write under another spelling is not taken for someone else's", async () => {
  const machine = fakeMachine({ ...boardFiles(), ...cooler('Processor', 0, 3), '/sys/link': { link: COOLER } });
  const resources = `<resource name="a" type="sysfs">${STATE}</resource><resource name="b" type="sysfs">/sys/link/cur_state</resource>`;
  await startDaemon(machine, boardConfig({ resources, rest: extraControl('a', 0, 3).replace('"a">0', '"b">0') }));
  for (const reading of [80000, 40000]) {
    machine.sysfs.set(TEMP, reading);
    await pass(3);
  }
  expect(machine.sysfs.writesTo(STATE)).toEqual(['0', '3', '0']);
});

describe('a fan that the kernel has at its highest', () => {
  const PI = '/sys/class/hwmon/hwmon1';
  const files = { ...cooler('pwm-fan', 4, 4), ...bound(50000, 60000, 67500, 75000) };

  test('is switched on, though its duty is left alone', async () => {
    const off = { [`${PI}/name`]: 'pwmfan', [`${PI}/pwm1`]: 255, [`${PI}/pwm1_enable`]: 0 };
    const { sysfs } = await driving('type="pwm" chip="pwmfan" channel="pwm1">', [0, 200], { ...files, ...off }, 82000);
    expect([sysfs.get(`${PI}/pwm1`), sysfs.get(`${PI}/pwm1_enable`)]).toEqual(['255', '1']);
  });

  test('is not lowered because its state cannot be read', async () => {
    const { sysfs } = await driving(
      'type="cooling-device" device="pwm-fan">',
      [0, 1],
      { ...files, [STATE]: '' },
      82000,
    );
    expect(sysfs.get(STATE)).toBe('4');
  });
});

test("a halt does not slow a ThinkPad's fan that two controls share", async () => {
  const FAN = '/proc/acpi/ibm/fan';
  const machine = fakeMachine({ ...boardFiles(110000), [FAN]: 'level:\tauto' });
  const rest =
    extraControl('it', 'level auto', 'level 7', 'soc', 'strong') + extraControl('it', 'level auto', 'level 2');
  const xml = boardConfig({ resources: `<resource name="it" type="sysfs">${FAN}</resource>`, rest });
  await startDaemon(machine, xml, { host: { runProgram: async () => undefined } });
  await pass(6);
  expect(machine.sysfs.get(FAN)).toBe('level 7');
});

test.each([
  ['fails', (sysfs) => (sysfs.fault = (_, path) => (path === TEMP ? 'EIO' : undefined))],
  ['gives an invalid reading', (sysfs) => sysfs.set(TEMP, -274000)],
])('a throttle whose zone %s at the stop is left as it is, and on record', async (_, breakZone) => {
  const { sysfs, daemon } = await driving('type="cooling-device" device="Processor">', [0, 2], {
    ...cooler('Processor', 0, 3),
    ...bound(70000),
  });
  breakZone(sysfs);
  expect([await daemon.stop(), sysfs.get(STATE)]).toEqual([false, '2']);
  expect(daemon.logged(/Cannot restore it: a zone that governs it cannot be read. .* will try again/)).toHaveLength(1);
});

test("a fan's speed that its firmware kept undoing is written again once the fan is back in manual mode", async () => {
  const [MANUAL, SPEED] = ['/sys/smc/fan1_manual', '/sys/smc/fan1_output'];
  const machine = fakeMachine({ ...boardFiles(80000), [MANUAL]: 0, [SPEED]: 2000 });
  const { sysfs } = machine;
  const resources = `<resource name="manual" type="sysfs">${MANUAL}</resource><resource name="it" type="sysfs">${SPEED}</resource>`;
  const rest = extraControl('manual', 1, 1, 'soc', 'mode') + extraControl('it', 2000, 6000);
  await startDaemon(machine, boardConfig({ resources, rest }));
  sysfs.set(MANUAL, 0);
  sysfs.fault = (call, path) => {
    if (call === 'read' && path === SPEED && sysfs.get(MANUAL) === '0') sysfs.set(SPEED, 3900);
    return call === 'write' && path === MANUAL ? 3000 : undefined;
  };
  await pass(12);
  expect([sysfs.get(MANUAL), sysfs.get(SPEED)]).toEqual(['1', '6000']);
});

describe('a fan that is written as plain files', () => {
  const [SWITCH, SPEED] = ['/sys/fan/pwm1_enable', '/sys/fan/pwm1'];
  const xml = boardConfig({
    resources: `<resource name="manual" type="sysfs">${SWITCH}</resource><resource name="it" type="sysfs">${SPEED}</resource>`,
    rest: extraControl('manual', 1, 1, 'soc', 'mode') + extraControl('it', 60, 200),
  });
  const withFan = () => fakeMachine({ ...boardFiles(80000), [SWITCH]: 2, [SPEED]: 30 });

  test('gets the duty that was refused as soon as it is in manual mode', async () => {
    const machine = withFan();
    const { sysfs } = machine;
    const refusesDuty = (call, path) =>
      call === 'write' && path === SPEED && sysfs.get(SWITCH) !== '1' ? 'EINVAL' : undefined;
    sysfs.fault = (call, path) => (call === 'write' && path === SWITCH ? 'EIO' : refusesDuty(call, path));
    await startDaemon(machine, xml);
    await pass(15);
    sysfs.fault = refusesDuty;
    await pass(1);
    expect([sysfs.get(SWITCH), sysfs.get(SPEED)]).toEqual(['1', '200']);
  });

  test('is taken back from firmware that takes it again at once', async () => {
    const machine = withFan();
    const { sysfs } = machine;
    await startDaemon(machine, xml);
    sysfs.fault = (call, path) => void (call === 'read' && path === SWITCH && sysfs.set(SWITCH, 2));
    await pass(6);
    sysfs.fault = () => undefined;
    await pass(5);
    expect(sysfs.get(SWITCH)).toBe('1');
  });
});
