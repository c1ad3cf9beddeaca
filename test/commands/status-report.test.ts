import { chmodSync, existsSync } from 'node:fs';
import { hostname, release } from 'node:os';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { cli, eventually, start } from '../support/cli.js';
import { makeTree, temporaryDirectory } from '../support/files.js';
import { BOARD_CONFIG, makeBoard } from '../support/hardware.js';
import { PLANTED, privateConfig, privateMachine } from '../support/private-machine.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const report = (tree, args = [], options = {}) => cli(['status', '--report', '--root', tree.root, ...args], options);

describe('status --report', () => {
  test('has the versions, drivers, config and findings, and nothing that was planted', async () => {
    const tree = makeTree({ ...privateMachine(), 'home/Zebulon Q/my.xml': privateConfig() });
    const args = [tree.path('home/Zebulon Q/my.xml')];
    const env = { SUDO_USER: 'ottoline' };
    const [text, json] = await Promise.all([report(tree, args, { env }), report(tree, [...args, '--json'], { env })]);
    for (const { code, stdout, stderr } of [text, json]) {
      expect([code, stderr]).toEqual([0, '']);
      const leaks = [...PLANTED, tree.root].filter((secret) => stdout.toLowerCase().includes(secret.toLowerCase()));
      expect(leaks).toEqual([]);
    }
    expect(text.stdout).toContain(`${manifest.version}, on Node ${process.versions.node}`);
    expect(text.stdout).toMatch(/Kernel +6\.12\.9-\[host\]\nDistribution +Debian GNU\/Linux 13/);
    expect(text.stdout).toMatch(/hwmon0 +nct6798 +nct6775 +platform\/nct6775\.656/);
    expect(text.stdout).toMatch(/\| +<resource name="fan" type="pwm" chip="nct6798" channel="pwm9"/);
    expect(text.stdout).toMatch(/^line \d+: error \[missing-device\] "fan"/m);
    expect(text.stdout).toContain('Also running: fancontrol.');
    expect(text.stdout).toMatch(/Masked in square brackets: host name \(\d\), user name .* program argument \(\d+\)/);

    const { config, status, masked } = JSON.parse(json.stdout);
    expect(config.text.split('\n')).toHaveLength(privateConfig().split('\n').length);
    expect(status.hwmon[0].fans[0].rpm).toBe(900);
    expect(masked.comment).toBe(2);
  });

  test('on this machine, with no config, names the kernel and not the host', async () => {
    const { code, stdout } = await cli(['status', '--report', '--json'], { cwd: temporaryDirectory() });
    const { versions } = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(versions.kernel.slice(0, 3)).toBe(release().slice(0, 3));
    expect(stdout).not.toContain(`"${hostname()}"`);
  });

  test('runs no program of the config, though status does', async () => {
    const tree = makeBoard({ probe: '#!/bin/sh\ntouch "$0.ran"\necho 50000\n' });
    chmodSync(tree.path('probe'), 0o755);
    const sensor = `type="command"><arg>${tree.path('probe')}</arg></resource>`;
    tree.write('board.xml', BOARD_CONFIG.replace('type="tz" zone="cpu-thermal"/>', sensor));
    expect((await report(tree, [tree.path('board.xml')])).stdout).toContain('[program-not-run]');
    expect(existsSync(tree.path('probe.ran'))).toBe(false);
    await cli(['status', '--root', tree.root, tree.path('board.xml')]);
    expect(existsSync(tree.path('probe.ran'))).toBe(true);
  });

  test("shows the running daemon's version, config and levels", STARTS_DAEMON, async () => {
    const tree = makeBoard();
    const daemon = start(['run', tree.path('board.xml'), '--root', tree.root]);
    await eventually(() => expect(tree.read('run/thermanager/status.json')).toContain('70000'));
    const { stdout } = await report(tree, [], { cwd: tree.root });
    expect(stdout).toMatch(new RegExp(`Daemon +thermanagerd?/${manifest.version}\n`));
    expect(stdout).toMatch(/cpu +1 +soc: level 1, trigger 70 °C/);
    expect(stdout).toContain('with [folder-1]/board.xml.');
    await daemon.stop();
  });

  test('is one block of code without colours, whatever the names hold', async () => {
    const name = 'a````&#10;````&#10;# @all &#x9b;2J&#x202e;';
    const tree = makeBoard({ 'sys/class/thermal/thermal_zone1/type': '\x1b[2J\n`````' });
    tree.write('board.xml', BOARD_CONFIG.replaceAll('"soc"', `"${name}"`));
    const { stdout } = await report(tree, [tree.path('board.xml')], { env: { FORCE_COLOR: '1' } });
    const [first, ...rest] = stdout.trimEnd().split('\n');
    expect([first, rest.pop()]).toEqual(['``````text', '``````']);
    expect(rest.join('')).not.toMatch(/`{6}|[\p{Cc}\u202e]/u);
    expect(rest.join('')).toContain('\\x1b[2J');
  });
});
