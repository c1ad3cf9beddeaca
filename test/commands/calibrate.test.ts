import { existsSync, readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { chip } from '../support/hardware.js';
import { fanConfig } from '../support/inert-fans.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const CHIP = 'sys/class/hwmon/hwmon0';

/** A tree in which fan2 follows pwm1: it starts at duty 90, and stops below 50. */
function makeDesktop() {
  const files = { temp1_input: 40_000, pwm1: 120, pwm1_enable: 5, fan1_input: 700, fan2_input: 960 };
  const tree = makeTree({ ...chip(0, 'nct6798', files), 'fans.xml': fanConfig() });
  let turns = true;
  const timer = setInterval(() => {
    const duty = tree.read(`${CHIP}/pwm1`);
    if (duty === '') return;
    turns = Number(duty) >= (turns ? 50 : 90);
    tree.write(`${CHIP}/fan2_input`, turns ? duty * 8 : 0);
  }, 25);
  onTestFinished(() => clearInterval(timer));
  return {
    ...tree,
    args: (command, ...more) => [command, tree.path('fans.xml'), '--root', tree.root, ...more],
    setting: () => [tree.read(`${CHIP}/pwm1_enable`), tree.read(`${CHIP}/pwm1`)].join(' '),
    leftovers: () => readdirSync(tree.path('run/thermanager')),
  };
}

const untilHeld = (tree) => eventually(() => expect(tree.setting()).toMatch(/^1 \d/));

test(
  'it measures a fan and fills in the config, and tells status and run what it is doing',
  STARTS_DAEMON,
  async () => {
    const tree = makeDesktop();
    const running = start(tree.args('calibrate', '--json', '--output', tree.path('new.xml')));
    await untilHeld(tree);
    const [status, daemon] = await Promise.all([cli(['status', '--root', tree.root]), cli(tree.args('run'))]);
    expect(status.stdout).toContain(`"thermanager calibrate" (pid ${running.child.pid})`);
    expect(daemon).toMatchObject({ code: 1, stderr: expect.stringContaining('"thermanager calibrate" is already') });

    const { code, stdout, stderr } = await running.finished;
    expect(code).toBe(0);
    const expected = { resource: 'fan', tach: 'fan2', startDuty: 94, stopDuty: 48, maxRpm: 2040 };
    expect(JSON.parse(stdout)).toMatchObject({ fans: [expected] });
    expect(stderr).toMatch(/^fan \(1 of 1\), \d+%: does it start at duty 90\?$/m);
    expect(tree.read('new.xml')).toBe(fanConfig().replace('"pwm1"', '"pwm1" tach="fan2" start="94"'));
    expect([tree.setting(), ...tree.leftovers()]).toEqual(['5 120']);
  },
);

test('restore puts the fan back after a kill', STARTS_DAEMON, async () => {
  const tree = makeDesktop();
  const running = start(tree.args('calibrate'));
  await untilHeld(tree);
  await running.stop('SIGKILL');
  expect((await cli(['status', '--root', tree.root])).stdout).not.toContain('calibrate');
  expect(await cli(['restore', '--root', tree.root])).toMatchObject({ code: 0 });
  expect([tree.setting(), ...tree.leftovers()]).toEqual(['5 120']);
});

test.each([
  ...['SIGINT', 'SIGHUP', 'SIGTSTP'].map((signal) => [signal, ({ child }) => child.kill(signal)]),
  ['a closed pipe', ({ child }) => child.stderr.destroy()],
  ['heat', (_, tree) => tree.write(`${CHIP}/temp1_input`, 70_000)],
])('%s ends it with the fan handed back and no config written', async (_, end) => {
  const tree = makeDesktop();
  const running = start(tree.args('calibrate', '--json', '-o', tree.path('new.xml')));
  await untilHeld(tree);
  end(running, tree);
  expect(await running.finished).toMatchObject({ code: 1, stdout: expect.stringContaining('"not-finished"') });
  expect([tree.setting(), existsSync(tree.path('new.xml')), ...tree.leftovers()]).toEqual(['5 120', false]);
});

test('it refuses beside a daemon', STARTS_DAEMON, async () => {
  const tree = makeDesktop();
  const daemon = start(tree.args('run'));
  await untilHeld(tree);
  const stderr = expect.stringContaining(`already running as process ${daemon.child.pid}`);
  expect(await cli(tree.args('calibrate', '--json'))).toMatchObject({ code: 1, stdout: '', stderr });
});

test('a mistake is refused before any fan is touched', async () => {
  const tree = makeDesktop();
  tree.write('thermanager.xml', fanConfig());
  tree.write('fanless.xml', '<thermanager/>');
  const mistakes = [
    [tree.args('calibrate', '-o', 'thermanager.xml'), 'already exists'],
    [tree.args('calibrate', '-o', 'fans.xml', '--force'), 'is an input'],
    [tree.args('calibrate', '--slow', 'fun'), 'no fan "fun"'],
    [tree.args('calibrate', '--ignore', 'gpu'), 'cpu, nct6798/temp1'],
    [['calibrate', 'fanless.xml', '--root', tree.root], 'no fan to calibrate'],
    [['calibrate', '--root', tree.root], 'There is no config'],
  ];
  for (const [args, cause] of mistakes) {
    const outcome = await cli(args, { cwd: tree.root });
    expect(outcome).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
  }
  expect(tree.setting()).toBe('5 120');
});
