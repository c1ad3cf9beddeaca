/** @module-tag daemon */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { boardConfig, CAP } from '../support/board.js';
import { commandFor, eventually } from '../support/cli.js';
import { hotBoard, withoutKoffi } from '../support/hot-board.js';
import { THERMANAGERD } from '../support/thermanagerd.js';

const SHELL = 'bash --norc --noprofile -i';

/** Whether the process has neither ended nor been suspended. */
function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && /\) [RSD] /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
}

/** Types a line that starts the daemon into a shell in a real terminal, which tmux provides. */
async function runInTerminal(line, options = {}) {
  const board = hotBoard();
  const command = commandFor(board.runArgs, options);
  const tmux = (...args) =>
    execFileSync('tmux', ['-S', board.path('tmux'), '-f', '/dev/null', ...args], { encoding: 'utf8', stdio: 'pipe' });
  tmux('new-session', '-d', '-x', '200', '-c', board.root, '-e', 'HISTFILE=/dev/null', `exec ${SHELL}`);
  let pid;
  let open = true;
  const close = () => {
    if (open) tmux('kill-server');
    open = false;
  };
  onTestFinished(() => {
    if (pid && existsSync(`/proc/${pid}`)) process.kill(pid, 'SIGKILL');
    close();
  });
  tmux('send-keys', line(command.join(' ')), 'Enter');
  const screen = () => tmux('capture-pane', '-p');
  const terminal = { board, close, screen, press: (...keys) => tmux('send-keys', ...keys) };
  return {
    ...terminal,
    shell: Number(tmux('display-message', '-p', '#{pane_pid}')),
    async started() {
      await board.becomesDriven();
      return (pid = await eventually(() => JSON.parse(board.read('run/thermanager/status.json')).pid));
    },
  };
}

async function expectReload(board, pid) {
  board.write('etc/thermanager.xml', boardConfig().replace('1200000', '1000000'));
  process.kill(pid, 'SIGHUP');
  await eventually(() => expect(board.read(CAP)).toBe('1000000'));
}

async function expectEnd(board, pid) {
  await eventually(() => expect([board.isHandedBack(), isRunning(pid)]).toEqual([true, false]));
}

test('Ctrl-Z leaves it cooling, SIGHUP reloads it, and Ctrl-C ends it', async () => {
  const { board, started, press } = await runInTerminal((run) => run);
  const pid = await started();
  press('C-z');
  await board.followsHeat();
  await expectReload(board, pid);
  press('C-c');
  await expectEnd(board, pid);
});

test.each([
  ['under a shell', (run) => run],
  ['in place of the shell', (run) => `exec ${run}`],
  ['with its output in a file', (run) => `${run} >log 2>&1`],
])('closing the terminal of a run %s hands back and ends it', async (_, line) => {
  const { board, started, close } = await runInTerminal(line);
  const pid = await started();
  close();
  await expectEnd(board, pid);
});

test('it exits with 0 when its terminal is closed', async () => {
  const { board, started, close } = await runInTerminal((run) => `sh -c 'trap : HUP; ${run}; echo $? >code'`);
  await started();
  close();
  await eventually(() => expect(board.read('code')).toBe('0'));
});

test('a terminal that first sends SIGHUP to its shell ends it too', async () => {
  const { board, started, shell } = await runInTerminal((run) => `tmux set -g remain-on-exit on; ${run}`);
  const pid = await started();
  process.kill(shell, 'SIGHUP');
  await expectEnd(board, pid);
});

test.each([
  ['nohup', (run) => `nohup ${run}`],
  ['setsid', (run) => `setsid ${run}`],
  ['disown', (run) => `${run} & disown`],
])('under %s it outlives the terminal, and SIGHUP still reloads it', async (_, line) => {
  const { board, started, close, shell } = await runInTerminal(line);
  const pid = await started();
  close();
  await eventually(() => expect(isRunning(shell)).toBe(false));
  await expectReload(board, pid);
  expect(isRunning(pid)).toBe(true);
});

test('in the background after "stty tostop", it keeps cooling and logging', async () => {
  const { board, started, screen } = await runInTerminal((run) => `stty tostop; ${run} &`);
  await started();
  await board.followsHeat();
  await eventually(() => expect(screen()).toMatch(/cpu level 2 -> 1/));
});

test.skipIf(THERMANAGERD)('there, without koffi, it gives up its log and keeps cooling', async () => {
  const { board, started } = await runInTerminal((run) => `stty tostop; ${run} &`, withoutKoffi());
  const pid = await started();
  await board.followsHeat();
  expect(readlinkSync(`/proc/${pid}/fd/2`)).toBe('/dev/null');
  process.kill(pid, 'SIGTERM');
  await expectEnd(board, pid);
});
