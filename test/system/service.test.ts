import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { fstatSync, openSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { boardConfig, boardFiles } from '../support/board.js';
import { commandFor, eventually, start } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';
import { withoutKoffi } from '../support/hot-board.js';
import { onNodeOnly, STARTS_DAEMON } from '../support/thermanagerd.js';
import { listenAsServiceManager } from './service-manager.js';

function background([program, ...args], options = {}) {
  const child = spawn(program, args, options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const running = { child, output: '' };
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (running.output += text));
  return running;
}

function board(xml = boardConfig()) {
  const tree = makeTree({ ...boardFiles(80000), 'etc/thermanager.xml': xml });
  return { ...tree, args: ['run', '--root', tree.root] };
}

test('the unit passes systemd-analyze verify', () => {
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', join(PROJECT, 'packaging/thermanager.service')], {
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([0, '']);
});

test.each([
  ['a socket with a path', (tree) => tree.path('notify'), () => ({})],
  ['an abstract socket', (tree) => `@${tree.root}`, () => ({})],
  ...onNodeOnly(['a socket, without the optional dependency', (tree) => tree.path('notify'), withoutKoffi]),
])('the notify protocol reaches %s', STARTS_DAEMON, async (_, addressIn, makeOptions) => {
  const tree = board();
  const listener = await listenAsServiceManager(addressIn(tree));
  const env = { PATH: process.env.PATH, ...listener.env };
  const { child } = background(commandFor(tree.args, makeOptions()), { env });
  await eventually(() => expect(listener.output).toMatch(/READY=1[^]*WATCHDOG=1[^]*WATCHDOG=1/));
  child.kill('SIGHUP');
  await eventually(() => expect(listener.output).toMatch(/RELOADING=1 MONOTONIC_USEC=\d+\n[^]*READY=1/));
  child.kill('SIGTERM');
  await eventually(() => expect(listener.output).toContain('STOPPING=1'));
});

test('lines to the journal carry a priority and no time', STARTS_DAEMON, async () => {
  const tree = board();
  const journal = openSync(tree.path('journal'), 'a');
  const { dev, ino } = fstatSync(journal, { bigint: true });
  const options = { stdio: ['ignore', 'ignore', journal], env: { JOURNAL_STREAM: `${dev}:${ino}` } };
  background(commandFor(tree.args), options);
  await eventually(() => expect(tree.read('journal')).toMatch(/^<5>cpu starts at level 1[^]*\n<6>cpu = 1200000/m));
});

test('promtool accepts the metrics, and Prometheus scrapes them', STARTS_DAEMON, async () => {
  const tree = board(
    boardConfig().replaceAll('name="soc"', 'name="s&quot;o\\c"').replace('sensor="soc"', 'sensor="s&quot;o\\c"'),
  );
  const daemon = start([...tree.args, '--metrics', '0']);
  const [url, target] = await eventually(() => [.../http:\/\/(.*)\/metrics/.exec(daemon.stderr)]);
  const input = await (await fetch(url)).text();
  expect(execFileSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' })).toBe('');

  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const address = `127.0.0.1:${probe.address().port}`;
  await new Promise((resolve) => probe.close(resolve));
  tree.write(
    'prometheus.yml',
    JSON.stringify({
      scrape_configs: [{ job_name: 't', scrape_interval: '1s', static_configs: [{ targets: [target] }] }],
    }),
  );
  background([
    'prometheus',
    `--config.file=${tree.path('prometheus.yml')}`,
    `--storage.tsdb.path=${tree.path('data')}`,
    `--web.listen-address=${address}`,
  ]);
  await eventually(async () => {
    const { data } = await (await fetch(`http://${address}/api/v1/query?query=thermanager_sensor_celsius`)).json();
    expect(data.result).toMatchObject([{ metric: { sensor: 's"o\\c' }, value: [expect.any(Number), '80'] }]);
  });
});

test("the unit with NVIDIA's drop-in passes systemd-analyze verify", () => {
  const shipped = (name) => readFileSync(join(PROJECT, 'packaging', name), 'utf8');
  const tree = makeTree({
    'thermanager.service': shipped('thermanager.service'),
    'thermanager.service.d/nvidia.conf': shipped('nvidia.conf'),
  });
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', tree.path('thermanager.service')], {
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([0, '']);
});
