import { readdirSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { BOARD_CONFIG, makeBoard } from '../support/hardware.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const ZONE = 'sys/class/thermal/thermal_zone0';
const EMUL = `${ZONE}/emul_temp`;
const CAP = 'sys/devices/system/cpu/cpufreq/policy0/scaling_max_freq';
const REAL = 45_000;

/** A daemon on a board whose zone follows its emul_temp, as the kernel's would. */
async function startBoard() {
  const tree = makeBoard({ [`${ZONE}/temp`]: REAL, [EMUL]: 0 });
  const copier = setInterval(() => {
    const emulated = tree.read(EMUL);
    const shown = Number(emulated) || REAL;
    if (emulated !== '' && tree.read(`${ZONE}/temp`) !== String(shown)) tree.write(`${ZONE}/temp`, shown);
  }, 10);
  onTestFinished(() => clearInterval(copier));
  const root = ['--root', tree.root];
  const daemon = start(['run', tree.path('board.xml'), ...root, '--interval', '50']);
  await eventually(() => tree.read('run/thermanager/status.json'));
  return {
    tree,
    root,
    daemon,
    records: () => readdirSync(tree.path('run/thermanager')).filter((name) => name.startsWith('drill-')),
    async drillUnderWay(...flags) {
      const drill = start(['drill', ...root, ...flags]);
      await eventually(() => expect(tree.read(EMUL)).toBe('70000'));
      return drill;
    },
  };
}

test("it drills the daemon's config, and prints expected beside seen", STARTS_DAEMON, async () => {
  const { tree, root, records } = await startBoard();
  const { code, stdout, stderr } = await cli(['drill', ...root]);
  expect(stdout).toMatch(/soc +80 °C +trigger 80 °C +cap +600000 +600000 +ok\n[^]*The drill passed: 5 steps/);
  expect(stderr).toContain(`Using the config ${tree.path('board.xml')}.`);
  expect([code, tree.read(EMUL), tree.read(CAP), records()]).toEqual([0, '0', '1800000', []]);
  expect(statSync(tree.path('run/thermanager/running-config.json')).mode & 0o077).toBe(0);
});

test('a config that was edited after the daemon loaded it gives 1', STARTS_DAEMON, async () => {
  const { tree, root } = await startBoard();
  tree.write('board.xml', BOARD_CONFIG.replace('>600000<', '>900000<'));
  const { code, stdout } = await cli(['drill', ...root, '--json']);
  const { ok, steps } = JSON.parse(stdout);
  expect([code, ok, steps.filter((step) => !step.ok)]).toMatchObject([
    1,
    false,
    [{ sensor: 'soc', reading: 80000, expected: { cap: '900000' }, seen: { cap: '600000' } }],
  ]);
});

test('without a daemon it says so, and writes nothing', async () => {
  const tree = makeBoard({ [EMUL]: 'untouched' });
  const { code, stderr } = await cli(['drill', tree.path('board.xml'), '--root', tree.root]);
  expect([code, stderr, tree.read(EMUL)]).toEqual([1, expect.stringContaining('No daemon is running'), 'untouched']);
});

test('signals, Ctrl-Z and a closed pipe end the emulation', STARTS_DAEMON, async () => {
  const { tree, daemon, records, drillUnderWay } = await startBoard();
  // Held still, so that only the drill itself can have ended it.
  daemon.child.kill('SIGSTOP');
  for (const signal of ['SIGINT', 'SIGHUP', 'SIGTSTP']) {
    const { code, stdout } = await (await drillUnderWay()).stop(signal);
    expect([code, stdout, tree.read(EMUL), records()]).toEqual([1, expect.stringContaining('was stopped'), '0', []]);
  }
  const drill = await drillUnderWay();
  drill.child.stdout.destroy();
  drill.child.stderr.destroy();
  daemon.child.kill('SIGCONT');
  expect([(await drill.finished).code, tree.read(EMUL), records()]).toEqual([1, '0', []]);
});

test(
  'a second drill is refused, and restore ends the first after a kill, beside the daemon',
  STARTS_DAEMON,
  async () => {
    const { tree, root, daemon, records, drillUnderWay } = await startBoard();
    daemon.child.kill('SIGSTOP');
    const first = await drillUnderWay();
    first.child.kill('SIGSTOP');
    const second = await cli(['drill', ...root]);
    expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('Another drill is running') });
    await first.stop('SIGKILL');
    expect(tree.read(EMUL)).toBe('70000');
    const { code, stdout } = await cli(['restore', ...root]);
    expect([code, stdout, tree.read(EMUL), records()]).toEqual([0, expect.stringContaining('cpu-thermal'), '0', []]);
  },
);
