import { describe, expect, test } from 'vitest';
import { restoreAfterCrash } from '../../../src/core/daemon/hand-back/restore.js';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, extraControl, MODE, TEMP, ZONE } from '../../support/board.js';
import { SLOW } from '../../support/slow.js';
import { fakeMachine, pass, startDaemon, useOrdinaryUser, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();
useOrdinaryUser();

const range = (count) => [...Array(count).keys()];
const settings = ({ sysfs }) => [CAP, DUTY, MODE].map((path) => sysfs.get(path));
const statusOf = ({ state }, name) =>
  JSON.parse(state.read('status.json')).outputs.find((output) => output.name === name);

async function restore(machine) {
  let results;
  void restoreAfterCrash({ ...machine, log: () => undefined }, false).then((outcome) => (results = outcome));
  while (!results) await pass(0.1);
  return results;
}

/** The board, with more fans whose control comes first, so that their writes are ahead of the cap's. */
function withFans(count) {
  const chip = '/sys/class/hwmon/hwmon1';
  const files = range(count).flatMap((fan) => [
    [`${chip}/pwm${fan}`, 50],
    [`${chip}/pwm${fan}_enable`, 2],
  ]);
  const machine = fakeMachine({ ...boardFiles(), [`${chip}/name`]: 'many', ...Object.fromEntries(files) });
  const fans = range(count).map((fan) => `<resource name="f${fan}" type="pwm" chip="many" channel="pwm${fan}"/>`);
  const all = `<resource name="all" type="union">${range(count)
    .map((fan) => `<resource name="f${fan}"/>`)
    .join('')}</resource>`;
  const xml = boardConfig({ resources: fans.join('') + all }).replace(
    '</resources>',
    `$&${extraControl('all', 80, 255)}`,
  );
  return { machine, xml, chip };
}

describe('a healthy output has its value within 0.5 s', () => {
  test.each([
    [6, 'fail slowly'],
    [60, 'fail slowly'],
    [60, 'hang'],
  ])('behind %i fans that %s', SLOW, async (count, how) => {
    const { machine, xml, chip } = withFans(count);
    const { sysfs } = machine;
    await startDaemon(machine, xml, { interval: 0.05 });
    const write = sysfs.write.bind(sysfs);
    sysfs.write = async (path, value) => {
      if (!path.startsWith(chip)) return write(path, value);
      await new Promise((resolve) => how !== 'hang' && setTimeout(resolve, 100));
      throw Object.assign(new Error('EIO'), { code: 'EIO' });
    };
    for (const [reading, cap] of [
      [80000, '1200000'],
      [40000, '1800000'],
      [90000, '600000'],
    ]) {
      sysfs.set(TEMP, reading);
      await pass(0.5);
      expect(sysfs.get(CAP)).toBe(cap);
      await pass(30);
    }
  });
});

test('a zone that hangs holds two calls for good, however often the config is reloaded', SLOW, async () => {
  const other = ZONE.replace('0', '1');
  const machine = fakeMachine({
    ...boardFiles(),
    [`${other}/type`]: 'dead',
    [`${other}/mode`]: 'enabled',
    [`${other}/temp`]: 30000,
  });
  const { sysfs } = machine;
  const xml = boardConfig({
    resources: '<resource name="dead" type="tz" zone="dead"/>',
    rest: '<configuration sensor="dead"/>',
  });
  const daemon = await startDaemon(machine, xml);
  let held = 0;
  sysfs.fault = (_, path) => (path.startsWith(other) ? (held++, 'hang') : undefined);
  for (const config of [boardConfig(), xml, boardConfig(), xml]) {
    await pass(300);
    await daemon.reload(config);
  }
  sysfs.set(TEMP, 95000);
  await pass(2.1);
  expect([sysfs.get(CAP), held]).toEqual(['600000', 2]);
  expect([await daemon.stop(), settings(machine)]).toEqual([true, ['2000000', '77', '5']]);
});

describe('the watchdog', () => {
  async function isFed(xml, spoil) {
    let fed = false;
    const machine = fakeMachine();
    const service = { watchdog: 20, notify: (message) => (fed ||= message === 'WATCHDOG=1') };
    await startDaemon(machine, xml, { host: { service } });
    spoil(machine.sysfs);
    machine.sysfs.set(TEMP, 90000);
    await pass(10);
    fed = false;
    await pass(20);
    return fed;
  }
  const hanging =
    (...paths) =>
    (sysfs) =>
      (sysfs.fault = (_, path) => (paths.includes(path) ? 'hang' : undefined));
  const withoutHalt = boardConfig().replace('<value resource="off"/>', '');

  test('is fed while some output works, or a halt still could', async () => {
    expect([await isFed(withoutHalt, hanging(DUTY)), await isFed(boardConfig(), hanging(DUTY, CAP))]).toEqual([
      true,
      true,
    ]);
  });

  test('is not fed by a daemon that cannot act', async () => {
    const starve = (sysfs) => (sysfs.isStarved = () => true);
    expect([await isFed(withoutHalt, hanging(DUTY, CAP)), await isFed(boardConfig(), starve)]).toEqual([false, false]);
  });
});

test('the log and the status tell what was asked from what was applied', async () => {
  const machine = fakeMachine();
  const { sysfs } = machine;
  const daemon = await startDaemon(machine, boardConfig(), { interval: 0.1 });
  sysfs.fault = (operation, path) => (operation === 'write' ? { [CAP]: 4000, [DUTY]: 'EIO' }[path] : undefined);
  sysfs.set(TEMP, 80000);
  await pass(2.5);
  expect(daemon.applied).toEqual(['fan = 100', 'cpu = 1800000']);
  expect(daemon.logs).toEqual([
    expect.stringMatching(/Cannot write 255 to fan/),
    expect.stringMatching(/cpu: 1200000 was asked for, and is not applied/),
  ]);
  expect([statusOf(machine, 'cpu'), statusOf(machine, 'fan')]).toMatchObject([
    { asked: '1200000', applied: '1800000', problem: 'the driver does not answer' },
    { asked: '255', applied: '100', problem: 'I/O error (EIO)' },
  ]);
  await pass(2);
  expect(daemon.applied.at(-1)).toBe('cpu = 1200000');
  expect(statusOf(machine, 'cpu')).toMatchObject({ applied: '1200000', problem: null });
});

describe('a stop', () => {
  async function stoppedDuringWrite(fault) {
    const machine = fakeMachine();
    const daemon = await startDaemon(machine, boardConfig(), { interval: 0.1 });
    machine.sysfs.fault = (_, path, value) => (path === CAP && value === '600000' ? fault : undefined);
    machine.sysfs.set(TEMP, 90000);
    await pass(0.2);
    const outcome = await daemon.stop();
    await pass(60);
    return { machine, outcome, daemon };
  }

  test('during a slow write hands back after it has landed', async () => {
    const { machine, outcome } = await stoppedDuringWrite(1000);
    expect([outcome, machine.sysfs.writesTo(CAP)]).toEqual([true, ['1800000', '600000', '2000000']]);
  });

  test('during one that hangs fails, keeps its record, and hands back the rest', async () => {
    const { machine, outcome, daemon } = await stoppedDuringWrite('hang');
    expect([outcome, settings(machine).slice(1)]).toEqual([false, ['77', '5']]);
    expect(daemon.logged(/Restored cpu/)).toEqual([]);
    expect(await restore(machine)).toEqual([{ name: 'cpu', restored: '2000000' }]);
  });

  test.each([
    [
      'and a restore',
      async (daemon, machine) => (await daemon.kill(), (await restore(machine)).every(({ failure }) => !failure)),
    ],
    ['alone', (daemon) => daemon.stop()],
  ])('%s wait for a chip that takes 1.5 s for every access', async (_, end) => {
    const machine = fakeMachine(boardFiles(80000));
    machine.sysfs.fault = (_, path) => (path.startsWith(CHIP) ? 1500 : undefined);
    const daemon = await startDaemon(machine);
    await pass(20);
    expect(settings(machine)).toEqual(['1200000', '255', '1']);
    expect([await end(daemon, machine), settings(machine)]).toEqual([true, ['2000000', '77', '5']]);
  });

  test.each([
    ['read', 2],
    ['read', 12],
    ['write', 2],
    ['write', 12],
  ])("gives a fan its mode back after its mode's %s has failed %i times in a row", async (failing, times) => {
    const machine = fakeMachine(boardFiles(80000));
    machine.sysfs.fault = (operation, path, value) =>
      path === MODE && operation === failing && value !== '1' && times-- > 0 ? 'EIO' : undefined;
    const daemon = await startDaemon(machine);
    await pass(5);
    expect(settings(machine)).toEqual(['1200000', '255', '1']);
    expect([await daemon.stop(), settings(machine)]).toEqual([true, ['2000000', '77', '5']]);
  });

  test('that cannot give a fan its mode leaves it at full speed, and on record', async () => {
    const machine = fakeMachine();
    const daemon = await startDaemon(machine);
    machine.sysfs.fault = (_, path, value) => (path === MODE && value === '5' ? 'EIO' : undefined);
    expect([await daemon.stop(), settings(machine).slice(1)]).toEqual([false, ['255', '1']]);
    machine.sysfs.fault = () => undefined;
    await restore(machine);
    expect(settings(machine).slice(1)).toEqual(['77', '5']);
  });
});

describe("a user's program", () => {
  const xml = boardConfig({
    resources: '<resource name="hook" type="exec"><arg>hook</arg></resource>',
    rest: extraControl('hook', 'cool', 'hot'),
  });
  const withProgram = (machine, behave = async () => undefined) => {
    const values = [];
    const runProgram = (_command, _seconds, { THERMANAGER_VALUE }) => (values.push(THERMANAGER_VALUE), behave());
    return { values, host: { runProgram }, machine };
  };

  test('that fails is run again until it works, ever more slowly', async () => {
    let failures = 8;
    const { values, host, machine } = withProgram(fakeMachine(boardFiles(80000)), async () =>
      failures-- > 0 ? 'it exited with 1' : undefined,
    );
    const daemon = await startDaemon(machine, xml, { host });
    await pass(10);
    expect(values).toHaveLength(4);
    await pass(600);
    expect(values).toEqual(Array(9).fill('hot'));
    expect(daemon.logged(/hook: running/)).toHaveLength(1);
  });

  test('gets its newest value next, however many it was too slow for', async () => {
    const { values, host, machine } = withProgram(
      fakeMachine(),
      () => new Promise((resolve) => setTimeout(resolve, 9000)),
    );
    await startDaemon(machine, xml, { host, interval: 0.1 });
    for (const reading of [80000, 40000, 80000, 40000, 80000]) {
      machine.sysfs.set(TEMP, reading);
      await pass(1);
    }
    await pass(60);
    expect(values).toEqual(['cool', 'hot']);
  });

  test('is run again after a sleep', async () => {
    const { values, host, machine } = withProgram(fakeMachine({ ...boardFiles(80000), '/proc/uptime': '100.00 5.00' }));
    machine.sysfs.root = '/tree';
    await startDaemon(machine, xml, { host });
    machine.sysfs.set('/proc/uptime', '3700.00 5.00');
    await pass(10);
    expect(values).toEqual(['hot', 'hot']);
  });

  test('is handed back by restore after a SIGKILL, and after a stop at which it failed', async () => {
    for (const end of ['kill', 'stop']) {
      let failure;
      const { values, host, machine } = withProgram(fakeMachine(boardFiles(80000)), async () => failure);
      const daemon = await startDaemon(machine, xml, { host });
      failure = 'it exited with 1';
      expect(await daemon[end]()).toBe(end === 'stop' ? false : undefined);
      await pass(1);
      failure = undefined;
      expect(await restore({ ...machine, ...host })).toContainEqual({ name: 'hook', restored: 'cool' });
      expect([values.at(-1), machine.state.read('state.json')]).toEqual(['cool', undefined]);
    }
  });
});

describe("a user's program with several values in a level", () => {
  const values = (...each) => each.join('</value><value resource="hook">');
  const config = (idle, hot, name = 'hook') =>
    boardConfig({
      resources: '<resource name="hook" type="exec"><arg>set-fan</arg></resource>',
      rest: extraControl('hook', idle, hot),
    }).replaceAll('"hook"', `"${name}"`);
  async function started(xml, fails = () => false) {
    const runs = [];
    const runProgram = async (_, __, { THERMANAGER_VALUE: value }) => (
      runs.push(value),
      fails(value) ? 'it exited with 1' : undefined
    );
    return { runs, daemon: await startDaemon(fakeMachine(boardFiles(80000)), xml, { host: { runProgram } }) };
  }

  test('gets each, again from one that fails, and each of level 0 on a stop', async () => {
    let failures = 1;
    const { runs, daemon } = await started(
      config(values('a 20', 'b 20'), values('a 99', 'b 99', 'c 99')),
      (value) => value === 'a 99' && failures-- > 0,
    );
    await pass(5);
    await daemon.stop();
    expect(runs).toEqual(['a 99', 'b 99', 'c 99', 'a 99', 'b 99', 'c 99', 'a 20', 'b 20']);
  });

  test('is not handed back when a reload only renames it', async () => {
    const { runs, daemon } = await started(config('free', 'capped'));
    await daemon.reload(config('free', 'capped', 'cap'));
    await pass(5);
    expect(new Set(runs)).toEqual(new Set(['capped']));
  });
});

describe('a hand-back', () => {
  const withFiles = (names, files = {}) => ({
    machine: fakeMachine({
      ...boardFiles(80000),
      ...Object.fromEntries(names.map((name) => [`/sys/box/${name}`, 100])),
      ...files,
    }),
    xml: boardConfig({
      resources: names.map((name) => `<resource name="${name}" type="sysfs">/sys/box/${name}</resource>`).join(''),
      rest: names.map((name) => extraControl(name, 100, 10, 'soc', name)).join(''),
    }),
  });

  test('reaches a file behind two that hang beside it', async () => {
    const { machine, xml } = withFiles(['cap', 'a', 'b']);
    const daemon = await startDaemon(machine, xml);
    machine.sysfs.fault = (_, path) => (/box\/[ab]$/.test(path) ? 'hang' : undefined);
    expect([await daemon.stop(), machine.sysfs.get('/sys/box/cap')]).toEqual([false, '100']);
  });

  test('lifts the cap of a CPU that is slow to come online', async () => {
    const { machine, xml } = withFiles(['online']);
    const { sysfs } = machine;
    const daemon = await startDaemon(machine, xml);
    sysfs.fault = (_, path) =>
      path === CAP && sysfs.get('/sys/box/online') !== '100' ? 'EBUSY' : path.endsWith('online') ? 2500 : undefined;
    expect([await daemon.stop(), sysfs.get(CAP)]).toEqual([true, '2000000']);
  });

  test('whose mode hangs does not leave the fan at its first duty', async () => {
    const machine = fakeMachine(boardFiles(95000));
    const daemon = await startDaemon(machine);
    machine.sysfs.fault = (operation, path) => (operation === 'write' && path === MODE ? 'hang' : undefined);
    expect([await daemon.stop(), machine.sysfs.get(DUTY)]).toEqual([false, '255']);
  });
});

test('a restart does not hand back a program that a lower level ran on the way up, until it has cooled', async () => {
  const xml = boardConfig({ resources: '<resource name="hook" type="exec"><arg>fan</arg></resource>' })
    .replace('>1800000</value>', '$&<value resource="hook">off</value>')
    .replace('>1200000</value>', '$&<value resource="hook">on</value>');
  const runs = [];
  const host = { runProgram: async (_, __, { THERMANAGER_VALUE }) => void runs.push(THERMANAGER_VALUE) };
  const machine = fakeMachine(boardFiles(80000));
  const first = await startDaemon(machine, xml, { host });
  machine.sysfs.set(TEMP, 95000);
  await pass(3);
  await first.kill();
  await startDaemon(machine, xml, { host });
  await pass(60);
  expect(runs).toEqual(['on']);
  machine.sysfs.set(TEMP, 40000);
  await pass(3);
  expect(runs).toEqual(['on', 'off']);
});

test("a crashed run's program whose hand-back fails is not run over and over while another is still needed", async () => {
  const program = (name) => `<resource name="${name}" type="exec"><arg>${name}</arg></resource>`;
  const withHook = (options) =>
    boardConfig(options)
      .replace('</resources>', `${program('hook')}$&`)
      .replace('>1800000</value>', '$&<value resource="hook">off</value>')
      .replace('>1200000</value>', '$&<value resource="hook">on</value>');
  const machine = fakeMachine(boardFiles(80000));
  const xml = withHook({ resources: program('old'), rest: extraControl('old', 'off', 'on') });
  const first = await startDaemon(machine, xml, { host: { runProgram: async () => undefined } });
  machine.sysfs.set(TEMP, 95000);
  await pass(3);
  await first.kill();

  const runs = [];
  const runProgram = async ([name]) => (runs.push(name), 'exit 1');
  await startDaemon(machine, withHook(), { host: { runProgram } });
  await pass(120);
  expect(runs).toEqual(['old', 'old']);
});
