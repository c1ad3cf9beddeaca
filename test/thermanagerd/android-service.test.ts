/** @module-tag daemon */
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { boardConfig, CAP, DUTY, TEMP } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { Init, readRc } from './android/init.js';
import { phone, startLogd } from './android/phone.js';

async function killedWhileHot(tree) {
  const daemon = start(tree.runArgs);
  await tree.becomesDriven();
  await daemon.stop('SIGKILL');
}

test.each([
  ['a running device', () => undefined],
  [
    'a copy of one',
    (tree) => {
      rmSync(tree.path('dev'), { recursive: true });
      tree.write('system/build.prop', '');
    },
  ],
])("on %s the state is in /dev, where the toolkit's status and restore find it", async (_, prepare) => {
  const tree = phone();
  prepare(tree);
  const daemon = start(tree.runArgs);
  await tree.becomesDriven();
  await eventually(async () => {
    const { stdout } = await cli(['status', '--json', '--root', tree.root]);
    expect(JSON.parse(stdout).daemon.pid).toBe(daemon.child.pid);
  });
  expect(readdirSync(tree.path('dev/thermanager'))).toContain('state.json');
  await daemon.stop('SIGKILL');
  await cli(tree.restoreArgs, { program: 'toolkit' });
  expect([tree.isHandedBack(), existsSync(tree.path('run'))]).toEqual([true, false]);
});

test('where the state directory cannot be made, it says so in logcat, cools, and hands back', async () => {
  const tree = phone();
  tree.write('dev/thermanager', 'in the way');
  const logd = await startLogd(tree);
  const daemon = start(tree.runArgs);
  await tree.followsHeat();
  await daemon.stop();
  expect(tree.isHandedBack()).toBe(true);
  await eventually(() => expect(logd.logcat()).toMatch(/^W.*Going on without a lock[^]*^E.*Cannot save/m));
});

test('a daemon that starts while restore is at work waits for it, and then cools', async () => {
  const tree = phone();
  await killedWhileHot(tree);
  // A file that is away makes restore try again, which leaves the time to hold it still.
  renameSync(tree.path(CAP), tree.path('away'));
  const restore = start([...tree.restoreArgs, '--keep-votes']);
  await eventually(() => expect(tree.read('dev/thermanager/purpose.json')).toContain('restore'));
  restore.child.kill('SIGSTOP');
  renameSync(tree.path('away'), tree.path(CAP));

  const daemon = start(tree.runArgs);
  await eventually(() => expect(daemon.stderr).toMatch(/Starting with/));
  await sleep(1000);
  expect(daemon.stderr).not.toMatch(/starts at|Error/);
  restore.child.kill('SIGCONT');
  await restore.finished;
  await tree.followsHeat();
  await daemon.stop();
  expect(tree.isHandedBack()).toBe(true);
});

test("a config that cannot load leaves a running daemon's outputs alone, and a dry run those of a dead one", async () => {
  const tree = phone();
  tree.write('broken.xml', '<thermanager>');
  const broken = ['run', tree.path('broken.xml'), '--root', tree.root];
  const daemon = start(tree.runArgs);
  await tree.becomesDriven();
  expect((await cli(broken)).stderr).not.toMatch(/already running/);
  await daemon.stop('SIGKILL');
  await cli([...broken, '--dry-run']);
  expect(tree.isDriven()).toBe(true);
});

describe.each([
  // A vendor's file may trigger on no other service, since Android 9.
  ['thermanager.rc', /^vendor\.[\w.-]+$/],
  ['thermanager-legacy.rc', /^[\w-]{1,16}$/],
])('%s', (file, validName) => {
  const rc = readRc(file);
  const [daemon, restore] = rc.services.map(({ name }) => name);

  async function booted(begin = (init) => init.startClass('core'), config = boardConfig()) {
    const tree = phone();
    tree.write(rc.services[0].args[0], config);
    const init = new Init(rc, tree);
    init.trigger('early-init');
    begin(init);
    await tree.becomesDriven();
    const reaches = (name, state) => eventually(() => expect(init.states.at(-1)).toBe(`${name}=${state}`));
    return { tree, init, reaches };
  }

  test('has names that its init takes, and makes the directory that the daemon uses', async () => {
    for (const { name, program } of rc.services)
      expect([name, program]).toEqual([expect.stringMatching(validName), rc.services[0].program]);
    const { tree } = await booted();
    expect(readdirSync(tree.path('dev/thermanager'))).toEqual(expect.arrayContaining(['.made-by-init', 'state.json']));
  });

  test('starts it in charger mode too', async () => {
    const { init } = await booted((init) => init.trigger('charger'));
    expect(init.states).toEqual([`${daemon}=running`]);
  });

  test("hands the hardware back after init's SIGKILL, and a new start carries on inside the band", async () => {
    const { tree, init, reaches } = await booted();
    const logd = await startLogd(tree);
    init.stop(daemon);
    await reaches(restore, 'stopped');
    expect(tree.isHandedBack()).toBe(true);
    await eventually(() => expect(logd.logcat()).toMatch(/^I\/thermanager: Restored fan to mode 5/m));
    tree.write(TEMP, 72000);
    init.start(daemon);
    await tree.becomesDriven();
  });

  test('keeps the cooling between a crash and the restart, which remembers the first settings', async () => {
    const { tree, init, reaches } = await booted();
    init.processes.get(daemon).child.kill('SIGKILL');
    await reaches(daemon, 'restarting');
    expect([init.processes.has(restore), tree.isDriven()]).toEqual([false, true]);
    init.start(daemon);
    await tree.followsHeat();
    init.stop(daemon);
    await reaches(restore, 'stopped');
    expect([tree.isHandedBack(), tree.read(DUTY)]).toEqual([true, '77']);
  });

  test('hands back if the restart cannot load its config, since init then never says "stopped"', async () => {
    const { tree, init, reaches } = await booted();
    const config = rc.services[0].args[0];
    init.processes.get(daemon).child.kill('SIGKILL');
    await reaches(daemon, 'restarting');
    tree.write(config, '<thermanager>');
    init.start(daemon);
    await reaches(daemon, 'restarting');
    expect([init.processes.get(daemon).child.exitCode, tree.isHandedBack()]).toEqual([2, true]);
    tree.write(TEMP, 72000);
    tree.write(config, boardConfig());
    init.start(daemon);
    await tree.becomesDriven();
  });

  test('lifts no cooling once a halt has fired', async () => {
    const { tree, init, reaches } = await booted(undefined, boardConfig().replace('delay="5"', ''));
    tree.write(TEMP, 110000);
    await eventually(() => expect(init.processes.get(daemon).stderr).toMatch(/halt is only reported[^]*cpu = 600000/));
    init.stop(daemon);
    await reaches(restore, 'stopped');
    expect([init.processes.get(restore).stdout, tree.read(CAP)]).toEqual([
      expect.stringMatching(/A halt is under way/),
      '600000',
    ]);
  });
});
