import { describe, expect, test } from 'vitest';
import { LEASE, writeDrillRecord } from '../../../src/core/daemon/drills/drill-record.js';
import { restoreAfterDrill } from '../../../src/core/daemon/hand-back/restore.js';
import { boardConfig, CAP, TEMP, ZONE } from '../../support/board.js';
import { addEmulation, drillMachine, EMUL, runDrill, startDrill } from '../../support/drill.js';
import { SLOW } from '../../support/slow.js';
import { pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const OTHER_ZONE = ZONE.replace(/0$/, '1');
const TWIN = '/sys/class/hwmon/hwmon1/temp1_input';
const TWIN_FILES = { '/sys/class/hwmon/hwmon1/name': 'soc', [TWIN]: 40000 };
const TWIN_RESOURCE = '<resource name="other" type="hwmon" chip="soc" channel="temp1"/>';
const BOARD = '/sys/class/hwmon/hwmon2/temp1_input';
const recordsIn = ({ state }) => state.list().filter((name) => name.startsWith('drill-'));

/** The board's config, with one more sensor, "other", that halts at `trigger`. */
const haltingOn = (resources, trigger, attributes = '') =>
  boardConfig({
    resources,
    rest: `<configuration sensor="other" ${attributes}>
      <threshold trigger="${trigger}" clear="1"><mitigation name="cpu" level="3"/></threshold></configuration>`,
  }).replace('delay="5"', 'delay="0"');

async function drillUnderWay(machine, xml = boardConfig()) {
  const daemon = await startDaemon(machine, xml);
  const drill = startDrill(machine, xml);
  while (machine.zone.emulated !== 75000) await pass(0.05);
  return { daemon, drill };
}

describe.each([
  ['an alias', haltingOn('<resource name="other" type="alias" resource="soc"/>', 86000), 75000],
  ['a plain path', haltingOn(`<resource name="other" type="sysfs-ro">${TEMP}</resource>`, 80000), 75000],
  ['the hwmon twin', haltingOn(TWIN_RESOURCE, 80000), 75000],
  ['a path to the twin', haltingOn(`<resource name="other" type="sysfs-ro">${TWIN}</resource>`, 80000), 75000],
  ['an average', haltingOn('<resource name="other" type="smooth" resource="soc" time="1s"/>', 80000), 75000],
  [
    'a hot spot',
    haltingOn('<resource name="other" type="linear" offset="25"><resource name="soc" weight="0.001"/></resource>', 100),
    60000,
  ],
  [
    'a sum that overshoots a jump',
    haltingOn(
      `<resource name="mean" type="smooth" resource="soc" time="30s"/><resource name="other" type="linear">
        <resource name="soc" weight="2"/><resource name="mean" weight="-1"/></resource>`,
      100000,
    ),
    60000,
  ],
  ['a command', haltingOn('<resource name="other" type="command"><arg>/bin/sensors</arg></resource>', 80), 75000],
  [
    'an intent that asks for a shutdown',
    boardConfig({
      resources: '<resource name="bye" type="intent">android.intent.action.ACTION_REQUEST_SHUTDOWN</resource>',
    }).replace('<mitigation level="2">', '<mitigation level="2"><value resource="bye"/>'),
    75000,
  ],
])('a halt behind %s', (_, xml, highest) => {
  test.each(['given', "daemon's"])('of the %s config is kept clear of', SLOW, async (whose) => {
    const machine = drillMachine(TWIN_FILES, [TWIN]);
    const daemon = await startDaemon(machine, whose === 'given' ? boardConfig() : xml, { interval: 0.2 });
    const { skipped } = await runDrill(machine, whose === 'given' ? xml : boardConfig());
    expect([Math.max(...machine.zone.emulations), daemon.eventsOf('halt-armed')]).toEqual([highest, []]);
    expect(skipped).toContainEqual({ name: 'soc trigger 85 °C', reason: expect.stringMatching(/halt|stops the/) });
  });
});

test.each(['critical', 'hot'])('it stays below a %s trip, with a margin', async (type) => {
  const machine = drillMachine({ [`${ZONE}/trip_point_0_type`]: type, [`${ZONE}/trip_point_0_temp`]: 86000 });
  await startDaemon(machine);
  const { ok, skipped } = await runDrill(machine, boardConfig());
  expect([ok, Math.max(...machine.zone.emulations)]).toEqual([true, 75000]);
  expect(skipped[0].reason).toContain(`${type} trip at 86 °C`);
});

test('it emulates nothing while a critical trip cannot be read', async () => {
  const machine = drillMachine({ [`${ZONE}/trip_point_0_type`]: 'critical', [`${ZONE}/trip_point_0_temp`]: '' });
  await startDaemon(machine);
  expect([(await runDrill(machine, boardConfig())).ok, machine.zone.emulations]).toEqual([false, []]);
});

test('it stops when another term brings a sum close to its halt', async () => {
  const machine = drillMachine({ '/sys/class/hwmon/hwmon2/name': 'board', [BOARD]: 30000 });
  const sum = `<resource name="board" type="hwmon" chip="board" channel="temp1"/>
    <resource name="other" type="linear"><resource name="soc"/><resource name="board"/></resource>`;
  const xml = haltingOn(sum, 125000).replace('<control name="cpu">', '<control name="cpu" hold="30s">');
  await startDaemon(machine, xml);
  const drill = startDrill(machine, xml);
  while (machine.zone.emulated !== 80000) await pass(0.05);
  machine.sysfs.set(BOARD, 41000);
  await pass(1);
  expect([machine.zone.emulated, (await drill.finish()).problems]).toEqual([0, [expect.stringMatching(/too close/)]]);
});

test('a config that watches only the hwmon twin is drilled through the zone', SLOW, async () => {
  const machine = drillMachine(TWIN_FILES, [TWIN]);
  const xml = boardConfig().replace('type="tz" zone="soc"', 'type="hwmon" chip="soc" channel="temp1"');
  await startDaemon(machine, xml);
  expect(await runDrill(machine, xml)).toMatchObject({ ok: true, undrillable: [], steps: { length: 7 } });
});

test('a chip that only shares the name is not expected to follow', SLOW, async () => {
  const machine = drillMachine(TWIN_FILES);
  const xml = haltingOn(TWIN_RESOURCE, 100000);
  await startDaemon(machine, xml);
  expect(await runDrill(machine, xml)).toMatchObject({ ok: true, undrillable: [{ name: 'other' }] });
});

test('it does not walk into a threshold without a clear, and says so', async () => {
  const machine = drillMachine();
  const xml = boardConfig().replace('clear="70000"', '');
  const daemon = await startDaemon(machine, xml);
  const { skipped } = await runDrill(machine, xml);
  expect([machine.zone.emulations, daemon.levelOf('cpu')]).toEqual([[60000, 55000], 0]);
  expect(skipped[0]).toEqual({ name: 'soc trigger 75 °C', reason: expect.stringContaining('has no clear') });
});

describe('the real temperature', () => {
  test('is never undercut, even when it rises meanwhile', async () => {
    const machine = drillMachine();
    const { drill } = await drillUnderWay(machine);
    machine.zone.setReal(72000);
    const { ok, skipped } = await drill.finish();
    expect([ok, machine.zone.emulations]).toEqual([true, [60000, 75000, 85000, 80000]]);
    expect(skipped.at(-1)).toEqual({ name: 'soc at 55 °C', reason: 'the real temperature has reached 72 °C' });
  });

  test('stops the drill once it has passed what is emulated', async () => {
    const machine = drillMachine();
    const { drill } = await drillUnderWay(machine);
    machine.zone.setReal(78000);
    expect(await drill.finish()).toMatchObject({ ok: false, problems: [expect.stringContaining('risen to 78 °C')] });
    expect([machine.zone.emulations.at(-1), machine.zone.emulated]).toEqual([75000, 0]);
  });

  test('is looked at every 10 s of a long step', SLOW, async () => {
    const machine = drillMachine();
    const xml = boardConfig().replace('<control name="cpu">', '<control name="cpu" hold="22s">');
    await startDaemon(machine, xml);
    expect((await runDrill(machine, xml)).ok).toBe(true);
    const { history } = machine.zone;
    const spells = history.flatMap(({ value, t }, index) => (value === 0 ? [] : history[index + 1].t - t));
    expect(Math.max(...spells)).toBeCloseTo(10, 0);
  });

  test('is not mistaken for an emulation that somebody has left', async () => {
    const machine = drillMachine({ [TEMP]: 65000 });
    await machine.sysfs.write(EMUL, '30000');
    await startDaemon(machine);
    await runDrill(machine, boardConfig());
    expect(Math.min(...machine.zone.emulations.slice(1))).toBe(70000);
  });
});

describe('the emulation ends at once', () => {
  test.each([
    ['when the drill is stopped', ({ drill }) => drill.stop()],
    ['when the daemon stops', ({ daemon }) => daemon.stop()],
    ['when the daemon reloads a lower halt', ({ daemon }) => daemon.reload(haltingOn(TWIN_RESOURCE, 70000))],
    ['when the record cannot be renewed', (_, machine) => (machine.state.full = true)],
  ])('%s', async (_, interfere) => {
    const machine = drillMachine(TWIN_FILES, [TWIN]);
    const running = await drillUnderWay(machine);
    await interfere(running, machine);
    await pass(1.2);
    expect([machine.zone.emulated, recordsIn(machine), running.daemon.eventsOf('halt-armed')]).toEqual([0, [], []]);
    expect((await running.drill.finish()).ok).not.toBe(true);
  });
});

test('an output that hangs fails its steps, and holds one read at most', SLOW, async () => {
  const machine = drillMachine();
  const daemon = await startDaemon(machine);
  await daemon.kill();
  machine.sysfs.fault = (_, path) => (path === CAP ? 'hang' : undefined);
  const { steps } = await runDrill(machine, boardConfig());
  expect(steps.map(({ seen }) => seen.cpu)).toEqual(Array(7).fill(null));
  expect([machine.sysfs.pendingReads[CAP], machine.zone.emulated]).toEqual([1, 0]);
});

test('its record is there before the first emulation, and without one it emulates nothing', SLOW, async () => {
  const machine = drillMachine();
  await startDaemon(machine);
  const recorded = new Set();
  machine.sysfs.fault = (_, path) => void (path === EMUL && recorded.add(machine.state.read(recordsIn(machine)[0])));
  await runDrill(machine, boardConfig());
  expect(new Set([...recorded].map((text) => JSON.parse(text).zone.path))).toEqual(new Set([EMUL]));

  const { length } = machine.zone.history;
  machine.state.full = true;
  expect((await runDrill(machine, boardConfig())).message).toMatch(/Cannot write the drill's record/);
  expect(machine.zone.history).toHaveLength(length);
});

test("a zone that takes the number gets none of another's emulation", async () => {
  const machine = drillMachine({ [`${OTHER_ZONE}/type`]: 'battery', [`${OTHER_ZONE}/temp`]: 30000 });
  addEmulation(machine.sysfs, OTHER_ZONE);
  const { drill } = await drillUnderWay(machine);
  machine.sysfs.drivers = {};
  machine.sysfs.swap(ZONE, OTHER_ZONE);
  machine.sysfs.writes = [];
  expect((await drill.finish()).problems).toEqual([expect.stringContaining('renumbered')]);
  expect(machine.sysfs.writes.filter(([path]) => /emul/.test(path))).toEqual([[`${OTHER_ZONE}/emul_temp`, '0']]);
});

describe('what a drill has left emulated', () => {
  const DEAD = 'drill-4194305-1.json';
  const ALIVE = `drill-${process.pid}-.json`;
  async function leave(machine, record, reading = '80000') {
    writeDrillRecord(machine.state, record, { path: EMUL, identity: { name: 'soc' } });
    await machine.sysfs.write(EMUL, reading);
  }
  const restore = (machine) => restoreAfterDrill({ ...machine, log: () => undefined });

  test('is ended by the running daemon, which a later restore reports', async () => {
    const machine = drillMachine();
    const daemon = await startDaemon(machine);
    await leave(machine, DEAD);
    await pass(2.5);
    expect([machine.zone.emulated, daemon.logged(/abandoned drill/).length]).toEqual([0, 1]);
    expect(await restore(machine)).toEqual({ ended: [], wasClearedUp: true, isAllThereIs: true });
    expect((await restore(machine)).isAllThereIs).toBe(false);
  });

  test('is ended by the daemon once a living drill has overstayed, which keeps other drills out until then', async () => {
    const machine = drillMachine();
    await startDaemon(machine);
    await leave(machine, ALIVE);
    expect((await runDrill(machine, boardConfig())).message).toMatch(/Another drill is running/);
    await restore(machine);
    await pass(LEASE - 1);
    expect(machine.zone.emulated).toBe(80000);
    await pass(3.5);
    expect(machine.zone.emulated).toBe(0);
  });

  test('is tried again by the daemon until the zone takes it', async () => {
    const machine = drillMachine();
    const daemon = await startDaemon(machine);
    await leave(machine, DEAD);
    machine.sysfs.fault = (_, path) => (path === EMUL ? 'EBUSY' : undefined);
    await pass(10);
    machine.sysfs.fault = () => undefined;
    await pass(2.5);
    expect([machine.zone.emulated, daemon.logged(/may still report/).length]).toEqual([0, 1]);
  });

  test.each([DEAD, ALIVE])("is ended before a daemon's first reading (%s)", async (record) => {
    const machine = drillMachine();
    await leave(machine, record, '106000');
    const daemon = await startDaemon(machine);
    expect([machine.zone.emulated, daemon.levelOf('cpu'), daemon.eventsOf('halt-armed')]).toEqual([0, 0, []]);
  });

  test('is ended by restore under the number that the zone has by then', async () => {
    const machine = drillMachine({ [`${OTHER_ZONE}/type`]: 'battery', [`${OTHER_ZONE}/emul_temp`]: '' });
    await leave(machine, DEAD);
    machine.sysfs.swap(ZONE, OTHER_ZONE);
    expect((await restore(machine)).ended).toEqual([{ zone: 'soc' }]);
    expect([machine.sysfs.get(`${OTHER_ZONE}/emul_temp`), machine.sysfs.get(EMUL)]).toEqual(['0', '']);
    expect(machine.state.list()).toEqual([]);
  });
});
