import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { eventually } from '../support/cli.js';
import { makeTree, PROJECT, temporaryDirectory, temporaryFile } from '../support/files.js';
import { makeBoard, zone } from '../support/hardware.js';

/** Types the command into a shell in a tmux server of its own. */
function inTmux(args, nodeFlags = []) {
  const directory = temporaryDirectory();
  const env = { ...process.env, THERMANAGER_CONFIG: '', ENV: '' };
  const tmux = (...words) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', join(directory, 'tmux'), ...words], { encoding: 'utf8', env });
  tmux('new-session', '-d', '-x', '80', '-y', '24', '-c', directory, 'sh');
  onTestFinished(() => void tmux('kill-server'));
  const command = [process.execPath, ...nodeFlags, join(PROJECT, 'bin/thermonitor.js'), ...args];
  const quoted = command.map((word) => `'${word}'`).join(' ');
  tmux(
    'send-keys',
    `before=$(stty -g); ${quoted}; code=$?; [ "$before" = "$(stty -g)" ] && echo "sane $code"`,
    'Enter',
  );

  const shows = (pattern) => eventually(() => expect(tmux('capture-pane', '-p')).toMatch(pattern));
  const isGivenBack = async (code) => {
    await shows(new RegExp(`sane ${code}$`, 'm'));
    expect(tmux('display', '-p', '#{alternate_on} #{cursor_flag} #{wrap_flag}').trim()).toBe('0 1 1');
  };
  return { tmux, shows, isGivenBack };
}

/** Node flags that run `code` in the dashboard's process when x is pressed. */
function onX(code) {
  return [
    '--require',
    temporaryFile('hook.cjs', `process.stdin.on('keypress', (key) => { if (key === 'x') ${code}; });`),
  ];
}

describe('the dashboard in tmux', () => {
  it('scrolls through 60 sensors and follows a resize', async () => {
    const zones = Array.from({ length: 60 }, (_, index) => zone(index, `sensor-${index}`, 30_000 + index * 1000));
    const { tmux, shows } = inTmux(['--root', makeTree(Object.assign({}, ...zones)).root]);
    await shows(/> sensor-0 +30.0 °C[^]*more below/);
    tmux('send-keys', 'End');
    await shows(/sensor-59 +89.0 °C[^]*more above\n$/);
    tmux('resize-window', '-x', '120', '-y', '90');
    await shows(/^ thermonitor.{98}\d\d:\d\d:\d\d\n[^]*sensor-0 [^]*sensor-59 [^]*q quit\n$/);
    tmux('resize-window', '-x', '40', '-y', '10');
    await shows(/^ thermonitor.{18}\d\d:\d\d:\d\d\n[^]*> cpu load[^]*more above\n$/);
  });

  it("follows the readings with a config's thresholds and levels", async () => {
    const tree = makeBoard();
    const { shows } = inTmux(['--root', tree.root, '-c', tree.path('board.xml'), '--interval', '100']);
    await shows(/80 °C threshold[^]*soc +72.0 °C[^]*would choose.*\n +cpu +level 1/);
    tree.write('sys/class/thermal/thermal_zone0/temp', 81_000);
    await shows(/soc +81.0 °C[^]*cpu +level 2/);
  });

  it('shows the demo board being throttled by its daemon', async () => {
    const { tmux, shows, isGivenBack } = inTmux(['--demo']);
    await shows(/Levels set by the daemon[^]*cpu +level [1-9][^]*capped at/);
    tmux('send-keys', 'q');
    await isGivenBack(0);
  });

  it.each([
    ['q', 'q', undefined, 0],
    ['Ctrl-C', 'C-c', undefined, 0],
    ['SIGTERM', 'x', 'process.kill(process.pid)', 0],
    ['a crash', 'x', 'throw new Error("crash")', 1],
  ])('gives the terminal back on %s', async (_, key, code, exitCode) => {
    const { tmux, shows, isGivenBack } = inTmux(['--root', makeBoard().root], code ? onX(code) : []);
    await shows(/cpu-thermal +72.0 °C/);
    tmux('send-keys', key);
    await isGivenBack(exitCode);
  });

  it('can be suspended and brought back', async () => {
    const { tmux, shows, isGivenBack } = inTmux(['--root', makeBoard().root]);
    await shows(/cpu-thermal +72.0 °C/);
    tmux('send-keys', 'C-z');
    await isGivenBack('14[5-9]');
    tmux('send-keys', 'fg', 'Enter');
    await shows(/cpu-thermal +72.0 °C/);
  });
});
