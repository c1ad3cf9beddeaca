import { existsSync, renameSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { BOARD_CONFIG, chip, makeBoard, policy, under, zone } from '../support/hardware.js';
import { desktop, dmi, pstatePolicies, ryzen } from '../support/machines.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

describe('init', () => {
  it('writes a config that passes strict validation, also after a renumbering', async () => {
    const range = { scaling_available_frequencies: '', cpuinfo_max_freq: 4_600_000 };
    const tree = makeTree({
      ...chip(0, 'coretemp', { temp1_input: 50_000, temp1_label: 'Package id 0', temp1_crit: 100_000 }),
      ...chip(1, 'nct6775', { pwm1: 90, pwm1_enable: 5, pwm2: 255, pwm2_enable: 0 }),
      ...chip(2, 'nouveau', { temp1_input: 45_000, temp1_max: 95_000, pwm1: 30, pwm1_enable: 2 }),
      ...policy(0, range),
      ...policy(1, range),
      ...policy(2, { cpuinfo_max_freq: 2_000_000, scaling_boost_frequencies: 2_000_000, scaling_min_freq: 1_200_000 }),
      ...policy(3, { scaling_available_frequencies: '600000 1800000' }),
      ...zone(0, 'gpu-thermal', 40_000),
      ...under('sys/class/devfreq/gpu', { cur_freq: 2e8, max_freq: 8e8, available_frequencies: '200000000 800000000' }),
    });
    const file = tree.path('new.xml');
    expect(await cli(['init', '--root', tree.root, '--output', file])).toMatchObject({ code: 0, stdout: '' });
    renameSync(tree.path('sys/class/hwmon/hwmon0'), tree.path('sys/class/hwmon/hwmon7'));
    renameSync(tree.path('sys/class/hwmon/hwmon1'), tree.path('sys/class/hwmon/hwmon0'));
    const { stdout } = await cli(['validate', file, '--strict', '--root', tree.root, '--json']);
    expect(JSON.parse(stdout).files).toMatchObject([{ ok: true, findings: [] }]);
  });

  it(
    'gives a desktop a config that takes its fans only while it is hot, and the same one meanwhile',
    STARTS_DAEMON,
    async () => {
      const tree = makeTree(desktop());
      const fan = (number) =>
        ['_enable', ''].map((end) => tree.read(`sys/class/hwmon/hwmon1/pwm${number}${end}`)).join(' ');
      const fans = () => [1, 2, 3, 4].map(fan);
      const found = fans();
      await cli(['init', '--root', tree.root, '--output', tree.path('new.xml')]);
      const daemon = start(['run', tree.path('new.xml'), '--root', tree.root]);
      await eventually(() => expect(tree.read('run/thermanager/status.json')).toContain('auto'));
      expect(fans()).toEqual(found);

      tree.write('sys/class/hwmon/hwmon0/temp1_input', 94_000);
      await eventually(() => expect(fans()).toEqual(['1 255', '1 255', '1 255', found[3]]));
      expect((await cli(['init', '--root', tree.root])).stdout.trim()).toBe(tree.read('new.xml'));
      expect((await daemon.stop()).code).toBe(0);
      expect(fans()).toEqual(found);
    },
  );

  it('says on stderr which module may be missing', async () => {
    const tree = makeTree({ ...ryzen(), ...pstatePolicies(2, 'amd-pstate', 4_700_000), ...dmi('Gigabyte', 3) });
    expect(await cli(['init', '--root', tree.root])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('sudo modprobe it87'),
    });
  });

  it('says that it cannot go by a damaged state file', async () => {
    const tree = makeBoard({ 'run/thermanager/state.json': '{' });
    expect((await cli(['init', '--root', tree.root])).stdout).toMatch(/state file[^]*cannot be\s+used/);
  });

  it('names the new file in the commands that it suggests', async () => {
    const tree = makeBoard();
    const { stderr } = await cli(['init', '--root', tree.root, '--output', tree.path('my board.xml')]);
    expect(stderr).toContain(`thermanager run '${tree.path('my board.xml')}' --dry-run --root ${tree.root}\n`);
  });

  it('does not overwrite a file', async () => {
    const tree = makeBoard();
    const { code, stderr } = await cli(['init', '--root', tree.root, '--output', tree.path('board.xml')]);
    expect([code, stderr, tree.read('board.xml')]).toEqual([
      2,
      expect.stringContaining('already exists'),
      BOARD_CONFIG,
    ]);
  });

  it('says so when there is nothing to control', async () => {
    const tree = makeTree(zone(0, 'cpu-thermal', 40_000));
    const { code, stderr } = await cli(['init', '--root', tree.root, '--output', tree.path('new.xml')]);
    expect([code, stderr, existsSync(tree.path('new.xml'))]).toEqual([
      1,
      expect.stringContaining('nothing to control'),
      false,
    ]);
  });
});
