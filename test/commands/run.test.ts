/** @module-tag daemon */
import { chmodSync, existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { boardConfig, boardFiles, CAP, CHIP, DUTY, extraControl, MODE, TEMP, ZONE } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { THERMANAGERD } from '../support/thermanagerd.js';

const HANDED_BACK = ['2000000', '77', '5'];

function board(temperature = 40000, xml = boardConfig(), files = {}) {
  const tree = makeTree({ ...boardFiles(temperature), 'config.xml': xml, ...files });
  const args = [tree.path('config.xml'), '--root', tree.root, '--interval', '20'];
  return {
    ...tree,
    args,
    run: (flags = [], options = {}) => start(['run', ...args, ...flags], options),
    settings: () => [CAP, DUTY, MODE].map(tree.read),
    capBecomes: (value) => eventually(() => expect(tree.read(CAP)).toBe(value)),
  };
}

test.each(['SIGTERM', 'SIGINT'])('it follows the heat, logs each cause, and hands back on %s', async (signal) => {
  const tree = board(80000);
  const daemon = tree.run();
  await tree.capBecomes('1200000');
  tree.write(TEMP, 65000);
  await tree.capBecomes('1800000');
  const { code, stdout, stderr } = await daemon.stop(signal);
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toContain(tree.path('config.xml'));
  expect(stderr).toMatch(
    /cpu starts at level 1: soc reads 80000.*trigger 75000[^]*cpu level 1 -> 0: soc reads 65000.*clear 70000/,
  );
  expect(tree.settings()).toEqual(HANDED_BACK);
  expect(readdirSync(tree.path('run/thermanager'))).toEqual([]);
});

test("Sony's form runs it too, and --format jsonl prints the events", async () => {
  const tree = board(80000);
  const daemon = start([...tree.args, '--format', 'jsonl']);
  await eventually(() => expect(daemon.events()).toHaveLength(4));
  expect(daemon.events().slice(2)).toMatchObject([
    { t: 0, event: 'level', control: 'cpu', from: null, to: 1 },
    { t: 0, event: 'write', resource: 'cpu', value: '1200000' },
  ]);
});

test.each([[[]], [['--dry-run']]])('under --root %j, halt, intent and exec are only reported', async (flags) => {
  const resources =
    '<resource name="hook" type="exec"><arg>poweroff</arg></resource><resource name="app" type="intent">a.B</resource>';
  const rest = extraControl('hook', 0, 1) + extraControl('app', 0, 1, 'soc', 'apps');
  const standIn = '#!/bin/sh\n: >"$PATH/called"\n';
  const programs = ['bin/systemctl', 'bin/poweroff', 'bin/am'];
  const tree = board(
    110000,
    boardConfig({ resources, rest }).replace('delay="5"', ''),
    Object.fromEntries(programs.map((name) => [name, standIn])),
  );
  for (const name of [...programs, 'config.xml']) chmodSync(tree.path(name), 0o755);
  const daemon = tree.run(['--format', 'jsonl', ...flags], { env: { PATH: tree.path('bin') } });
  await eventually(() =>
    expect(daemon.events().map(({ resource }) => resource)).toEqual(expect.arrayContaining(['hook', 'app', 'off'])),
  );
  expect((await daemon.stop()).stderr).toMatch(/only reported/);
  expect(existsSync(tree.path('bin/called'))).toBe(false);
  expect(tree.read(CAP)).toBe(flags.length > 0 ? '1800000' : '600000');
  expect(existsSync(tree.path('run'))).toBe(flags.length === 0);
});

test('a mistake that Sony tolerates is logged, and the rest runs', async () => {
  const tree = board(80000, boardConfig({ rest: extraControl('cpuu', 0, 1) }));
  const daemon = tree.run();
  await tree.capBecomes('1200000');
  expect((await daemon.stop()).stderr).toMatch(/warning: .*config.xml:\d+:\d+: .*"cpuu".*unknown-resource/);
});

describe('it writes nothing and exits', () => {
  const outside = boardConfig({
    resources: '<resource name="k" type="sysfs">/../k</resource>',
    rest: extraControl('k', 0, 1),
  });

  test.each([
    [
      2,
      'on a config that cannot load',
      boardConfig().replace('sensor="soc"', 'sensor="sco"'),
      [],
      /config.xml:\d+:\d+: .*"sco"/,
    ],
    [2, 'on a path that leaves the root', outside, [], /\/\.\.\/k leads outside the root/],
    [2, 'on a bad metrics address', boardConfig(), ['--metrics', 'x'], /not an address/],
    [
      1,
      'when no sensor can be read',
      boardConfig({ watcher: 'grace="1s"' }).replace('zone="soc"', 'zone="gpu"'),
      [],
      /No sensor[^]*no thermal zone of type "gpu" \(found: soc\)/,
    ],
  ])('with %i %s', async (exit, _, xml, flags, message) => {
    const tree = board(80000, xml);
    const { code, stderr } = await tree.run(flags).finished;
    expect(stderr).toMatch(message);
    expect(code).toBe(exit);
    expect(tree.settings()).toEqual(['1800000', '77', '5']);
  });

  test('with 2 on --interval 0, naming the unit and the minimum', async () => {
    const { code, stderr } = await cli(['run', 'x.xml', '--dry-run', '--interval', '0']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/milliseconds.*minimum of 10/)]);
  });

  test('with 2 without a config, ignoring the one in the working directory', async () => {
    const tree = makeTree({ 'thermanager.xml': boardConfig() });
    const { code, stderr } = await cli(['run', '--root', tree.root], { cwd: tree.root });
    expect([code, stderr]).toEqual([2, expect.stringMatching(/no config.*etc\/thermanager.xml/)]);
  });

  test.runIf(process.getuid() === 0)('with 2, as root, on an exec in a config that others can write', async () => {
    const tree = board(
      40000,
      boardConfig({ resources: '<resource name="hook" type="exec"><arg>true</arg></resource>' }),
    );
    chmodSync(tree.path('config.xml'), 0o666);
    expect(await tree.run().finished).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/refusing the exec.*writable by other users/),
    });
  });
});

test('one daemon runs per root; after a SIGKILL the next takes over and ends with the first originals', async () => {
  const tree = board(80000);
  const first = tree.run();
  await tree.capBecomes('1200000');
  for (const rival of [tree.run().finished, cli(['restore', '--root', tree.root])]) {
    expect(await rival).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`already running as process ${first.child.pid}`),
    });
  }
  await first.stop('SIGKILL');
  tree.write(TEMP, 90000);
  const second = tree.run();
  await tree.capBecomes('600000');
  await second.stop();
  expect(tree.settings()).toEqual(HANDED_BACK);
});

test('restore hands back what a killed daemon left, and then has nothing to do', async () => {
  const tree = board(80000);
  const daemon = tree.run();
  await tree.capBecomes('1200000');
  await daemon.stop('SIGKILL');
  const restore = () => cli(['restore', '--root', tree.root]);
  expect(await restore()).toMatchObject({
    code: 0,
    stdout: 'Restored fan to mode 5, duty 77.\nRestored cpu to 2000000.\n',
  });
  expect(tree.settings()).toEqual(HANDED_BACK);
  expect(await restore()).toMatchObject({ code: 0, stdout: 'Nothing to restore.\n' });
  tree.write('run/thermanager/state.json', '{');
  expect(await restore()).toMatchObject({ code: 1, stderr: expect.stringMatching(/damaged/) });
});

test('status says what the daemon has asked for and could not apply', async () => {
  const tree = board(80000);
  renameSync(tree.path(CAP), tree.path('away'));
  const daemon = tree.run();
  await eventually(() =>
    expect(daemon.stderr).toMatch(/Cannot write 1200000 to cpu[^]*fan = 255|fan = 255[^]*Cannot write 1200000 to cpu/),
  );
  expect(daemon.stderr).not.toContain('cpu = ');
  await eventually(async () =>
    expect((await cli(['status', '--root', tree.root])).stdout).toMatch(
      /asked for 1200000 on cpu, which is not applied:\s+\S+ is not there/,
    ),
  );
  renameSync(tree.path('away'), tree.path(CAP));
  await eventually(() => expect(daemon.stderr).toContain('cpu = 1200000'));
});

test('SIGHUP takes a good config, and keeps the old one in place of a bad one', async () => {
  const tree = board(80000);
  const daemon = tree.run();
  await tree.capBecomes('1200000');
  tree.write('config.xml', '<broken');
  daemon.child.kill('SIGHUP');
  await eventually(() => expect(daemon.stderr).toMatch(/Reload failed/));
  tree.write('config.xml', boardConfig().replace('1200000', '1000000'));
  daemon.child.kill('SIGHUP');
  await tree.capBecomes('1000000');
});

test('it follows zones that swap directories, or swap their contents', async () => {
  const other = '/sys/class/thermal/thermal_zone1';
  const tree = board(80000, boardConfig(), { [`${other}/type`]: 'wifi', [`${other}/temp`]: 76000 });
  tree.run();
  await tree.capBecomes('1200000');
  for (const [from, to] of [
    [ZONE, '/spare'],
    [other, ZONE],
    ['/spare', other],
  ])
    renameSync(tree.path(from), tree.path(to));
  tree.write(`${other}/temp`, 90000);
  await tree.capBecomes('600000');
  const inPlace = { [`${ZONE}/type`]: 'soc', [TEMP]: 40000, [`${other}/type`]: 'wifi', [`${other}/temp`]: 91000 };
  for (const [path, text] of Object.entries(inPlace)) writeFileSync(tree.path(path), String(text));
  await tree.capBecomes('1800000');
});

describe('a log pipe', () => {
  const chatty = boardConfig({
    resources: '<resource name="log" type="echo"/>',
    rest: extraControl('log', 'x'.repeat(200_000), 'y'.repeat(200_000)),
  });

  test.each([
    ['closed', (stream) => stream.destroy()],
    ['blocked', (stream) => stream.pause()],
  ])('that is %s neither stops nor stalls it', async (_, spoil) => {
    const tree = board(80000, chatty);
    const { child } = tree.run();
    spoil(child.stderr);
    for (let round = 0; round < 10; round++) {
      await tree.capBecomes(round % 2 ? '1800000' : '1200000');
      tree.write(TEMP, round % 2 ? 80000 : 40000);
    }
    child.kill();
    await eventually(() => expect(child.exitCode).toBe(0));
    expect(tree.settings()).toEqual(HANDED_BACK);
  });
});

test("a driver's text cannot act on the terminal", async () => {
  const resources = '<resource name="x" type="hwmon" chip="none" channel="temp1"/>';
  const tree = board(40000, boardConfig({ resources, rest: '<configuration sensor="x"/>' }), {
    [`${CHIP}/../hwmon1/name`]: 'a\x1b[2Jb',
  });
  const daemon = tree.run();
  await eventually(() => expect(daemon.stderr).toContain('a\\x1b[2Jb'));
  expect(daemon.stderr).not.toContain('\x1b');
});

test('metrics are served on loopback, and kept in a file while it runs', async () => {
  const tree = board(80000);
  const daemon = tree.run(['--metrics', '0', '--metrics-file', tree.path('t.prom')]);
  const url = await eventually(() => /http:\/\/127\.0\.0\.1:\d+\/metrics/.exec(daemon.stderr)[0]);
  const lines = (await (await fetch(url)).text()).split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'thermanager_sensor_celsius{sensor="soc"} 80',
      'thermanager_control_level{control="cpu"} 1',
    ]),
  );
  await eventually(() => expect(tree.read('t.prom')).toContain('thermanager_sensor_up{sensor="soc"} 1'));

  tree.write(TEMP, '');
  await eventually(async () =>
    expect(await (await fetch(url)).text()).toContain('thermanager_sensor_losses_total{sensor="soc"} 1'),
  );
  const text = await (await fetch(url)).text();
  expect(text).not.toMatch(/^thermanager_sensor_reading/m);
  expect(text).toMatch(/^thermanager_control_level_seconds_total\{control="cpu",level="1"\} [\d.]*[1-9]/m);
  await daemon.stop();
  expect(existsSync(tree.path('t.prom'))).toBe(false);
});

test.skipIf(THERMANAGERD)('the demo heats up, throttles, cools, releases and says what to try', async () => {
  const temporary = makeTree();
  const { code, stdout } = await cli(['run', '--demo'], {
    env: { TMPDIR: temporary.root, npm_command: 'start', INIT_CWD: undefined },
  });
  expect(code).toBe(0);
  expect(stdout).toMatch(/fan level 0 -> [12][^]*cpu level 0 -> [123][^]*cpu level \d -> 0[^]*Summary[^]*Try next/);
  expect(stdout).toContain('\n  ./bin/run.js explain ./example-configs/raspberry-pi.xml\n');
  expect(readdirSync(temporary.root)).toEqual([]);
});
