import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { BOARD_CONFIG, chip, coolingDevice, makeBoard, policy, zone } from '../support/hardware.js';
import { desktop } from '../support/machines.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const status = (tree, args = [], options = {}) => cli(['status', '--root', tree.root, ...args], options);

describe('status', () => {
  it('prints tables that fit 80 columns and keep escapes out', async () => {
    const label = `\x1b]0;title\x07${'long '.repeat(30)}`;
    const tree = makeTree({
      ...zone(0, 'tsens_tz_sensor0', 43),
      ...chip(0, 'coretemp', { temp1_input: 54_000, temp1_label: label, temp1_max: 81_000 }),
      ...policy(0, { scaling_max_freq: 1_200_000 }),
    });
    const { code, stdout } = await status(tree);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /~43 °C[^]*A guess[^]*54 °C +max 81 °C[^]*Throttled now:\n +cpu0 is capped at 1200 of 1800 MHz/,
    );
    expect(stdout).not.toContain('\x1b');
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(80);
  });

  it('names the channel of a fan that is not set through a duty', async () => {
    const curve = { 'device/gpu_od/fan_ctrl/fan_curve': '' };
    const tree = makeTree({
      ...chip(0, 'applesmc', { fan1_input: 2000, fan1_output: 2000, fan1_manual: 0 }),
      ...chip(1, 'amdgpu', { fan1_input: 900, pwm1: 80, pwm1_enable: 2, ...curve }),
    });
    const { stdout } = await status(tree);
    expect(stdout).toMatch(/applesmc +fan1 pwm1 +2000 rpm +set through fan1_output/);
    expect(stdout).toMatch(/amdgpu +fan1 pwm1 +900 rpm +80 of 255 +set through fan_curve/);
  });

  it('colours by the distance to the next trip', async () => {
    const zones = [40, 70, 77, 85].map((celsius, index) =>
      zone(index, 'z', celsius * 1000, { passive: 80_000, critical: 120_000 }),
    );
    const { stdout } = await status(makeTree(Object.assign({}, ...zones)), [], { env: { FORCE_COLOR: '1' } });
    for (const cell of ['[32m40 °C', '[33m70 °C', '[31m77 °C', '[31m85 °C']) expect(stdout).toContain(cell);
  });

  it('keeps red for danger, and not for a step of a fan or a config', async () => {
    const tree = makeBoard({
      ...zone(0, 'cpu-thermal', 68_000),
      ...zone(1, 'near', 58_000, { active: 60_000, critical: 110_000 }),
      ...zone(2, 'far', 48_000, { active: 60_000, critical: 110_000 }),
    });
    const { stdout } = await status(tree, [tree.path('board.xml')], { env: { FORCE_COLOR: '1' } });
    for (const cell of ['[33m68 °C', '[33m58 °C', '[32m48 °C']) expect(stdout).toContain(cell);
  });

  it('joins neighbouring cooling devices that are alike', async () => {
    const devices = [0, 0, 0, 2, 0].map((state, number) => coolingDevice(number, 'Processor', state, 3));
    const { stdout } = await status(makeTree(Object.assign({}, ...devices)));
    expect(stdout).toMatch(/device0-2 +Processor +0 of 3\ndevice3 +Processor +2 of 3\ndevice4 +Processor +0 of 3/);
  });

  it('joins CPUs that are alike, and a fan with its duty', async () => {
    const tree = makeTree({ ...desktop(), 'sys/devices/system/cpu/cpufreq/policy3/scaling_max_freq': 2_000_000 });
    const [text, json] = await Promise.all([status(tree), status(tree, ['--json'])]);
    expect(text.stdout).toMatch(/\ncpu0-2,4-15 +1400-1550 MHz +4700 MHz .*\ncpu3 +1430 MHz +2000 MHz/);
    expect(text.stdout).toMatch(/nct6798 +fan2 pwm2 +810 rpm +82 of 255 +automatic/);
    expect(JSON.parse(json.stdout).cpufreq).toHaveLength(16);
  });

  it('gives null in JSON for a file that never answers', async () => {
    const tree = makeBoard(zone(1, 'stuck', 0));
    rmSync(tree.path('sys/class/thermal/thermal_zone1/temp'));
    execFileSync('mkfifo', [tree.path('sys/class/thermal/thermal_zone1/temp')]);
    expect(JSON.parse((await status(tree, ['--json'])).stdout)).toMatchObject({
      zones: [
        { id: 'thermal_zone0', type: 'cpu-thermal', raw: 72_000, celsius: 72, trips: [{ celsius: 110 }] },
        { raw: null, celsius: null },
      ],
      coolingDevices: [],
      hwmon: [],
      cpufreq: [{ cpus: [0], currentKhz: 900_000, maxKhz: 1_800_000 }],
      throttled: false,
      config: null,
      daemon: null,
    });
  });

  it('points to the demo where there are no sensors', async () => {
    expect(await status(makeTree())).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/No temperature sensors[^]*--demo/),
    });
  });

  it("adds a config's sensors", async () => {
    const tree = makeBoard();
    const { stdout, stderr } = await status(tree, [tree.path('board.xml')]);
    expect(stdout).toMatch(/soc +thermal_zone0\/temp +72 °C +80 °C\n[^]*No daemon is running/);
    expect(stderr).toContain('board.xml');
  });

  it("does not take a fan's speed for a temperature", async () => {
    const tree = makeTree({
      ...chip(0, 'board', { fan1_input: 2800, fan1_label: 'Rear' }),
      'fan.xml': BOARD_CONFIG.replace('type="tz" zone="cpu-thermal"', 'type="hwmon" chip="board" label="Rear"'),
    });
    expect((await status(tree, [tree.path('fan.xml')])).stdout).toMatch(
      /soc +hwmon0\/fan1_input +2800 rpm +70000 rpm\n/,
    );
  });

  it('stops at a broken config only if it was named', async () => {
    const tree = makeBoard({ 'etc/thermanager.xml': '<thermanager>' });
    const [found, named] = await Promise.all([status(tree), status(tree, ['-c', tree.path('etc/thermanager.xml')])]);
    expect(found).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('72 °C'),
      stderr: expect.stringContaining('cannot load'),
    });
    expect(named).toMatchObject({ code: 2, stdout: '' });
  });

  it("finds a running daemon's config, levels and voters", STARTS_DAEMON, async () => {
    const tree = makeBoard();
    const daemon = start(['run', tree.path('board.xml'), '--root', tree.root]);
    await eventually(() => expect(tree.read('run/thermanager/status.json')).toContain('70000'));
    expect((await status(tree)).stdout).toMatch(
      /cpu +1 +soc: level 1, trigger 70 °C \(line 11\)[^]*The daemon is running/,
    );
    await daemon.stop('SIGKILL');
    expect((await status(tree)).stdout).not.toContain('The daemon is running');
  });
});
