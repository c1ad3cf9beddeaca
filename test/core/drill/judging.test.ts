import { describe, expect, test } from 'vitest';
import { boardConfig, CAP, CHIP, DUTY, extraControl, MODE, POLICY, ZONE } from '../../support/board.js';
import { addEmulation, drillMachine, EMUL, runDrill, startDrill } from '../../support/drill.js';
import { SLOW } from '../../support/slow.js';
import { pass, startDaemon, useVirtualTime } from '../../support/virtual-daemon.js';

useVirtualTime();

const DISK = '/sys/class/hwmon/hwmon1';
const diskAt = (reading) => ({ [`${DISK}/name`]: 'drivetemp', [`${DISK}/temp1_input`]: reading });
const DISK_RESOURCE = '<resource name="disk" type="hwmon" chip="drivetemp" channel="temp1"/>';
const watching = (resources, options = {}) =>
  boardConfig({ ...options, resources }).replace('<configuration sensor="soc"', '<configuration sensor="derived"');
const withGovernor = (governor, resources = '', control = '') =>
  boardConfig({ resources })
    .replace(/<configuration[^]*<\/configuration>/, governor)
    .replace('<control name="fan">', `<control name="fan" ${control}>`)
    .replace('count="2"', 'count="32"');
const CURVE = (sensor) => `<governor type="curve" sensor="${sensor}"><actor control="fan"/>
  <point at="45000" level="0"/><point at="60000" level="10"/><point at="80000" level="31"/></governor>`;

async function drill(xml, machine = drillMachine(), daemonXml = xml, options = { interval: 0.3 }) {
  await startDaemon(machine, daemonXml, options);
  await pass(1);
  return runDrill(machine, xml);
}

/** The daemon's status stays, but it writes nothing any more. The drill goes as far as its first failure. */
async function drillFrozen(xml, machine = drillMachine()) {
  const daemon = await startDaemon(machine, xml);
  await pass(1);
  await daemon.kill();
  const running = startDrill(machine, xml, ({ ok }) => ok || running.stop());
  return running.finish();
}

const walkOf = ({ steps }) => steps.map(({ reading, seen }) => [reading / 1000, ...Object.values(seen).map(Number)]);

test(
  'it goes up through the triggers and down through the clears, and ends at the real temperature',
  SLOW,
  async () => {
    const machine = drillMachine();
    const result = await drill(boardConfig(), machine, boardConfig(), {});
    expect(walkOf(result)).toEqual([
      [60, 255, 1800000],
      [75, 255, 1200000],
      [85, 255, 600000],
      [80, 255, 1200000],
      [70, 255, 1800000],
      [55, 100, 1800000],
      [40, 100, 1800000],
    ]);
    expect(result).toMatchObject({ ok: true, problems: [], undrillable: [], unchecked: [] });
    expect(result.steps[1]).toMatchObject({ sensor: 'soc', ok: true, expected: { fan: '255', cpu: '1200000' } });
    expect(result.skipped).toEqual([{ name: 'soc trigger 105 °C', reason: expect.stringContaining('the halt') }]);
    expect([machine.sysfs.get(EMUL), machine.state.list().filter((name) => /drill/.test(name))]).toEqual(['0', []]);
  },
);

const MAINS = '/sys/class/power_supply/AC/online';
const LOOSE = boardConfig().replace('clear="80000"', 'clear="72000"');
const CONFIGS = {
  'plain thresholds': [boardConfig()],
  'bands that overlap': [LOOSE],
  'a sensor with an interval': [boardConfig({ sensor: 'interval="7s"' })],
  'stairs whose bands overlap': [
    withGovernor(`<governor type="stairs" sensor="soc"><actor control="fan"/>
      <step level="10" trigger="60000" clear="50000"/><step level="31" trigger="70000" clear="55000"/></governor>`),
  ],
  'an alias': [watching('<resource name="derived" type="alias" resource="soc"/>')],
  'an average': [watching('<resource name="derived" type="smooth" resource="soc" time="5s"/>')],
  'a deadband': [watching('<resource name="derived" type="deadband" resource="soc" size="3000"/>')],
  'a union with a disk inside a band': [
    watching(
      `${DISK_RESOURCE}<resource name="derived" type="union"><resource name="soc"/><resource name="disk"/></resource>`,
    ),
    diskAt(57000),
  ],
  'a union with a command': [
    watching(`<resource name="gpu" type="command"><arg>/bin/false</arg></resource>
      <resource name="derived" type="union"><resource name="soc"/><resource name="gpu"/></resource>`),
  ],
  'a sum in another unit': [
    watching(`${DISK_RESOURCE}<resource name="derived" type="linear" offset="2">
      <resource name="soc" weight="0.0008"/><resource name="disk" weight="0.0002"/></resource>`).replace(
      /(trigger|clear)="(\d+)000"/g,
      '$1="$2"',
    ),
    diskAt(35000),
  ],
  "another sensor's vote": [
    boardConfig({
      resources: DISK_RESOURCE,
      rest: '<configuration sensor="disk"><threshold trigger="50000" clear="45000"><mitigation name="cpu" level="1"/></threshold></configuration>',
    }),
    diskAt(52000),
  ],
  'two controls on one cap and one fan': [
    boardConfig({ rest: extraControl('cpu', 1800000, 1500000) + extraControl('fan', 120, 200, 'soc', 'more') }),
  ],
  'hold and fall': [boardConfig().replace('<control name="cpu">', '<control name="cpu" hold="9s" fall="2s">')],
  'a when that holds and one that does not': [
    boardConfig({
      watcher: 'when="mains" is="1"',
      resources: `<resource name="mains" type="sysfs-ro">${MAINS}</resource>`,
      rest: '<configuration sensor="soc" when="mains" is="0"><threshold trigger="50000" clear="45000"><mitigation name="cpu" level="2"/></threshold></configuration>',
    }),
    { [MAINS]: 1 },
  ],
  auto: [
    boardConfig()
      .replace('>1800000<', '>auto<')
      .replace(
        /<levels[^>]*>/,
        '<mitigation level="off"><value resource="fan">auto</value></mitigation><mitigation level="1"><value resource="fan">200</value></mitigation>',
      ),
    { [CAP]: 2000000 },
  ],
  'a start pulse': [
    boardConfig({ fan: 'start="220" start-time="9s"' }).replace('from="100" to="255"', 'from="0" to="120"'),
  ],
  'a curve': [withGovernor(CURVE('soc'))],
  'a curve on an average that falls slowly': [
    withGovernor(
      CURVE('mean'),
      '<resource name="mean" type="smooth" resource="soc" time="4s"/>',
      'hold="5s" fall="1s"',
    ),
  ],
  'bang-bang': [
    withGovernor(
      '<governor type="bang-bang" sensor="soc" trigger="60000" clear="50000"><actor control="fan"/></governor>',
    ),
  ],
  'step-wise': [
    withGovernor(
      '<governor type="step-wise" sensor="soc" trigger="60000" clear="50000"><actor control="fan"/></governor>',
    ),
  ],
  adaptive: [withGovernor('<governor type="adaptive" sensor="soc" limit="60000"><actor control="fan"/></governor>')],
  pid: [withGovernor('<governor type="pid" sensor="soc" target="60000"><actor control="fan"/></governor>')],
};

describe.each(Object.entries(CONFIGS))('with %s', (_, [xml, files]) => {
  test('a working daemon passes', SLOW, async () => {
    const result = await drill(xml, drillMachine(files));
    expect([result.steps.filter(({ ok }) => !ok), result.problems, result.ok]).toEqual([[], [], true]);
  });

  test('one that has frozen fails a step', SLOW, async () => {
    const result = await drillFrozen(xml, drillMachine(files));
    expect([result.ok, result.steps.some(({ ok }) => !ok)]).toEqual([false, true]);
  });
});

test.each([
  ['thresholds', LOOSE],
  ['a curve', CONFIGS['a curve on an average that falls slowly'][0]],
])('a daemon that glimpses the real temperature between steps passes with %s', SLOW, async (_, xml) => {
  const machine = drillMachine();
  machine.sysfs.fault = (operation, path, value) => (path === EMUL && value !== '0' ? 120 : undefined);
  await startDaemon(machine, xml, { interval: 0.05 });
  expect(await runDrill(machine, xml)).toMatchObject({ ok: true });
});

test('a curve is expected at its own levels, and higher on the way down', async () => {
  const { steps } = await drill(withGovernor(CURVE('soc')));
  expect(steps.map(({ expected }) => expected.fan)).toEqual(['100', '150', '255', '160', '100']);
});

test('a threshold whose when does not hold is named as skipped', async () => {
  const [xml, files] = CONFIGS['a when that holds and one that does not'];
  const { skipped } = await drill(xml, drillMachine(files));
  expect(skipped).toContainEqual({ name: 'soc trigger 50 °C', reason: 'it votes only when mains is 0' });
});

test('it says that the level of a pid cannot be predicted', async () => {
  expect((await drill(CONFIGS.pid[0])).unchecked).toMatchObject([{ name: 'the pid governor of soc' }]);
});

test.each([
  ['trigger="75000"', 'trigger="77000"', 75000],
  ['trigger="75000"', 'trigger="73000"', 73000],
  ['clear="70000"', 'clear="66000"', 70000],
  ['clear="70000"', 'clear="73000"', 73000],
  ['>1200000<', '>1000000<', 75000],
])('a daemon that has %s as %s fails at %d', async (given, loaded, reading) => {
  const result = await drill(boardConfig(), drillMachine(), boardConfig().replace(given, loaded));
  expect(result.steps.find(({ ok }) => !ok)).toMatchObject({ reading, wrong: ['cpu'] });
  expect(result).toMatchObject({ ok: false, problems: [expect.stringMatching(/is not what .* says now/)] });
});

test('comments and layout do not make it another config', async () => {
  const loaded = boardConfig().replace('<resources>', '<!-- Mine. -->\n\n<resources>');
  expect((await drill(boardConfig(), drillMachine(), loaded)).ok).toBe(true);
});

test.each([
  ['ignores its value', { [CAP]: () => 1800000 }, { cpu: '1800000' }],
  ['stays with its firmware', { [MODE]: () => 5 }, { fan: '255 in mode 5' }],
])('an output that %s fails, whatever the daemon believes', SLOW, async (_, drivers, seen) => {
  const machine = drillMachine();
  Object.assign(machine.sysfs.drivers, drivers);
  const { ok, steps } = await drill(boardConfig(), machine);
  expect([ok, steps[1]]).toMatchObject([false, { ok: false, seen }]);
});

test('a fan that is not handed back for auto fails', SLOW, async () => {
  const [xml, files] = CONFIGS.auto;
  const machine = drillMachine(files);
  machine.sysfs.drivers[MODE] = () => 1;
  expect((await drill(xml, machine)).steps.at(-1)).toMatchObject({ expected: { fan: 'auto' }, wrong: ['fan'] });
});

test('an output that is missing or cannot be read fails', SLOW, async () => {
  const machine = drillMachine();
  machine.sysfs.remove(CHIP);
  machine.sysfs.fault = (operation, path) => (operation === 'read' && path === CAP ? 'EIO' : undefined);
  expect((await drill(boardConfig(), machine)).steps[0]).toMatchObject({ ok: false, seen: { fan: null, cpu: null } });
});

test("a driver's rounding passes", async () => {
  const machine = drillMachine({ [`${POLICY}/scaling_available_frequencies`]: '600000 1000000 1800000' });
  machine.sysfs.drivers[CAP] = (value) => (value === '1200000' ? 1000000 : value);
  const { ok, steps } = await drill(boardConfig(), machine);
  expect([ok, steps[1].expected.cpu, steps[1].seen.cpu]).toEqual([true, '1200000', '1000000']);
});

test('each zone is walked in turn, and the sensors that cannot be are named', SLOW, async () => {
  const [skin, old] = [ZONE.replace(/0$/, '1'), ZONE.replace(/0$/, '2')];
  const zones = { [`${skin}/type`]: 'skin', [`${skin}/temp`]: 30000, [`${old}/type`]: 'old', [`${old}/temp`]: 30000 };
  const machine = drillMachine({ ...zones, ...diskAt(30000), '/sys/knob': 0 });
  addEmulation(machine.sysfs, skin);
  const xml = boardConfig({
    resources: `${DISK_RESOURCE}<resource name="knob" type="sysfs">/sys/knob</resource>
      <resource name="skin" type="tz" zone="skin"/><resource name="old" type="tz" zone="old"/>`,
    rest: `${extraControl('knob', 0, 1, 'skin')}<configuration sensor="old"/><configuration sensor="disk"/>`,
  });
  const result = await drill(xml, machine);
  expect(result.steps.filter(({ sensor }) => sensor === 'skin').map(({ seen }) => seen.knob)).toEqual(['1', '0', '0']);
  expect(result).toMatchObject({
    ok: true,
    undrillable: [
      { name: 'old', reason: expect.stringContaining('CONFIG_THERMAL_EMULATION') },
      { name: 'disk', reason: expect.stringContaining('no thermal zone') },
    ],
  });
});

test.each([
  ['no zone can be emulated', boardConfig(), ({ sysfs }) => sysfs.files.delete(EMUL)],
  ['the machine is past every trigger', boardConfig(), ({ zone }) => zone.setReal(90000)],
  ['no output can be read back', boardConfig().replace(/type="(cpufreq|pwm)"/g, 'type="echo"'), () => undefined],
])('it does not pass when %s', async (_, xml, prepare) => {
  const machine = drillMachine();
  prepare(machine);
  expect(await drill(xml, machine)).toMatchObject({ ok: false, problems: [expect.stringMatching(/^Nothing was/)] });
});

test('a temp that does not follow is not blamed on the daemon', async () => {
  const machine = drillMachine();
  delete machine.sysfs.drivers[EMUL];
  const result = await drill(boardConfig(), machine);
  expect(result).toMatchObject({ ok: false, steps: [], problems: [expect.stringContaining('does not follow')] });
  expect([machine.sysfs.get(EMUL), machine.sysfs.get(DUTY)]).toEqual(['0', '100']);
});
