import { chmodSync, existsSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { RealSysfs } from '../../src/core/system/linux/real-sysfs.js';
import { extraControl } from '../support/board.js';
import { cli, eventually, jsonLines, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { chip } from '../support/hardware.js';
import { isRunning } from '../support/processes.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const configOf = (resource) => `<thermanager><resources>${resource}<resource name="note" type="echo"/></resources>
  ${extraControl('note', 0, 1, 'probe')}</thermanager>`;
const sensorsIn = ({ stdout }) => JSON.parse(stdout).config.sensors;

describe('a command sensor', () => {
  function treeRunning(script) {
    const tree = makeTree({ 'log.csv': 'time,probe\n0,40000\n2,80000\n' });
    const words = `<arg>sh</arg><arg>-c</arg><arg><![CDATA[cd ${tree.root}; echo >ran; ${script}]]></arg>`;
    tree.write(
      'thermanager.xml',
      configOf(`<resource name="probe" type="command" scale="1000" timeout="10min">${words}</resource>`),
    );
    return { ...tree, config: tree.path('thermanager.xml'), hasRun: () => existsSync(tree.path('ran')) };
  }

  test('is read by status, thermonitor, validate and a dry run', STARTS_DAEMON, async () => {
    const { root, config } = treeRunning('echo 80.5 C');
    const on = [config, '--root', root];
    expect(sensorsIn(await cli(['status', ...on, '--json']))).toMatchObject([{ device: 'sh', reading: 80500 }]);
    expect((await cli(['validate', ...on, '--strict'])).code).toBe(0);
    const monitor = start(['thermonitor', ...on, '--format', 'jsonl', '--interval', '100']);
    await eventually(() => expect(monitor.events().at(-1).probe).toBe(80500));
    const daemon = start(['run', ...on, '--dry-run']);
    await eventually(() => expect(daemon.stdout + daemon.stderr).toContain('probe reads 80500 (80.5 °C)'));
  });

  test('is not run from a config that was only found, nor by simulate or a plain validate', async () => {
    const { root, config, path, hasRun } = treeRunning('echo 80');
    for (const command of [['status'], ['validate'], ['thermonitor', '--count', '1']]) {
      const { stdout, stderr } = await cli([...command, '--root', root], { cwd: root });
      expect((stdout + stderr).replace(/\s+/g, ' ')).toContain('only found in the working directory');
    }
    expect((await cli(['validate', config])).code).toBe(0);
    const { stdout } = await cli(['simulate', '-c', config, path('log.csv'), '--format', 'jsonl']);
    expect(jsonLines(stdout)).toContainEqual(expect.objectContaining({ event: 'level', t: 2, to: 1 }));
    expect(hasRun()).toBe(false);
  });

  test.runIf(process.getuid() === 0)(
    'is not run as root from a config that others can write',
    STARTS_DAEMON,
    async () => {
      const { root, config, hasRun } = treeRunning('echo 80');
      chmodSync(config, 0o666);
      for (const command of [['run', '--dry-run'], ['status'], ['validate', '--live']]) {
        const { stdout, stderr } = await cli([...command, config]);
        expect((stdout + stderr).replace(/\s+/g, ' ')).toContain('is writable by other users');
      }
      expect(hasRun()).toBe(false);
      await cli(['status', config, '--root', root]);
      expect(hasRun()).toBe(true);
    },
  );

  async function expectNoSurvivor(command, signal) {
    const { root, config, read } = treeRunning('sleep 600 & echo $! >new; mv new pid; wait');
    const running = start([command, config, '--root', root]);
    const pid = await eventually(() => read('pid'));
    await running.stop(signal);
    await eventually(() => expect(isRunning(pid)).toBe(false));
  }

  test('that hangs does not outlive run after SIGTERM', STARTS_DAEMON, () => expectNoSurvivor('run', 'SIGTERM'));

  test.each([
    ['status', 'SIGINT'],
    ['thermonitor', 'SIGTERM'],
  ])('that hangs does not outlive %s after %s', expectNoSurvivor);

  test('that fails is a finding', async () => {
    const { root, config } = treeRunning('echo no card; exit 6');
    const { code, stdout } = await cli(['validate', config, '--root', root, '--json']);
    expect([code, JSON.parse(stdout).files[0].findings]).toMatchObject([
      1,
      [{ code: 'failed-read', message: expect.stringContaining('sh: it exited with 6: no card') }],
    ]);
  });
});

test('status and validate obey field and max-age', async () => {
  const xml = configOf('<resource name="probe" type="sysfs-ro" field="1" max-age="10min">/run/t</resource>');
  const tree = makeTree({ 'run/t': '\ufeffin 30000\r\nout 41000\r\n', 'c.xml': xml });
  const on = [tree.path('c.xml'), '--root', tree.root, '--json'];
  expect(sensorsIn(await cli(['status', ...on]))).toMatchObject([{ reading: 41000 }]);
  utimesSync(tree.path('run/t'), 1000, 1000);
  expect(sensorsIn(await cli(['status', ...on]))[0].problem).toMatch(/last written \d+ s ago/);
  expect((await cli(['validate', ...on])).stdout).toMatch(/failed-read[^]*last written/);
});

test("without a root, a file that is replaced by renaming is noticed, and the kernel's have no age", async () => {
  const [tree, sysfs] = [makeTree({ t: 1 }), new RealSysfs()];
  const file = sysfs.open(tree.path('t'));
  tree.write('t', 2);
  await expect(file.read()).rejects.toMatchObject({ code: 'ENODEV' });
  file.close();
  expect([await sysfs.modifiedAt(tree.path('t')), await sysfs.modifiedAt('/proc/uptime')]).toEqual([
    expect.any(Number),
    undefined,
  ]);
});

test('a file in UTF-16 reads like any other', async () => {
  const bytes = () => Buffer.from('\ufeff41000\r\n', 'utf16le');
  const sysfs = new RealSysfs(makeTree({ little: bytes(), big: bytes().swap16() }).root);
  expect([await sysfs.read('/little'), await sysfs.read('/big')]).toEqual(['41000', '41000']);
});

test('a sleeping GPU is shown as asleep, and its files are not read', async () => {
  const device = 'pci0000:00/0000:03:00.0';
  const tree = makeTree({
    ...chip(0, 'amdgpu', { temp1_input: 91234, temp1_crit: 100000, fan1_input: 4321 }, device),
    [`sys/devices/${device}/power/runtime_status`]: 'suspended',
    'c.xml': configOf('<resource name="probe" type="hwmon" chip="amdgpu" channel="temp1" min="30000"/>'),
  });
  const on = [tree.path('c.xml'), '--root', tree.root];
  const { stdout } = await cli(['status', ...on]);
  expect(stdout).toMatch(/temp1 +asleep +crit 100 °C/);
  expect(stdout).toMatch(/probe +\S+ +asleep/);
  expect(stdout).not.toMatch(/91\.2|4321/);
  expect(await cli(['validate', ...on])).toMatchObject({ code: 0, stdout: expect.stringContaining('is asleep') });
  expect(jsonLines((await cli(['thermonitor', ...on, '--count', '1', '--format', 'jsonl'])).stdout)).toMatchObject([
    { probe: 30000, 'amdgpu fan1 [rpm]': null },
  ]);
});

test("a fan's speed is told in rpm, and never in °C", STARTS_DAEMON, async () => {
  const xml = configOf('<resource name="probe" type="hwmon" chip="nct6798" channel="fan1"/>');
  const tree = makeTree({
    ...chip(0, 'nct6798', { fan1_input: 2400 }),
    'c.xml': xml.replace('75000', '1500').replace('70000', '1400'),
    'log.csv': 'time,probe\n0,900\n1,2400\n',
  });
  const daemon = start(['run', tree.path('c.xml'), '--root', tree.root]);
  await eventually(() => expect(daemon.stdout + daemon.stderr).toContain('probe reads 2400 rpm, trigger 1500'));
  const { stdout } = await cli(['simulate', '-c', tree.path('c.xml'), tree.path('log.csv')]);
  expect(stdout).toContain('probe reads 2400 rpm');
  expect(stdout).not.toContain('°C');
});
