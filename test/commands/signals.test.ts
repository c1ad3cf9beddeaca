/** @module-tag daemon */
import { expect, test } from 'vitest';
import { eventually, start } from '../support/cli.js';
import { hotBoard, withoutKoffi } from '../support/hot-board.js';
import { THERMANAGERD } from '../support/thermanagerd.js';

async function startDriving(options = {}) {
  const board = hotBoard();
  const daemon = start(board.runArgs, options);
  await board.becomesDriven();
  return { board, daemon, send: (signal) => process.kill(daemon.child.pid, signal) };
}

const MEANINGLESS = ['SIGPWR', 'SIGIO', 'SIGVTALRM', 'SIGPROF', 'SIGSTKFLT', 'SIGUSR1', 'SIGPIPE', 'SIGXFSZ'];
const REAL_TIME = Array.from({ length: 31 }, (_, index) => 34 + index);

test.each([
  ['that mean nothing to it', MEANINGLESS, () => ({})],
  ['that would suspend it', ['SIGTSTP', 'SIGTTIN', 'SIGTTOU'], () => ({})],
  ['of the real-time range, even without koffi', REAL_TIME, THERMANAGERD ? () => ({}) : withoutKoffi],
  // A service manager makes it load koffi.
  [
    'that only look like faults, under a service manager',
    ['SIGSEGV', 'SIGBUS', 'SIGFPE', 'SIGILL', 'SIGTRAP'],
    () => ({ env: { NOTIFY_SOCKET: hotBoard().path('notify') } }),
  ],
])('it keeps cooling through signals %s', async (_, signals, options) => {
  const { board, daemon, send } = await startDriving(options());
  signals.forEach(send);
  await board.followsHeat();
  const { code, stderr } = await daemon.stop();
  expect([code, board.isHandedBack()]).toEqual([0, true]);
  expect(stderr).not.toMatch(/Deprecation|Debugger/);
});

test('it says why it does not suspend', async () => {
  const { daemon, send } = await startDriving();
  send('SIGTSTP');
  await eventually(() => expect(daemon.stderr).toMatch(/warning: Not suspending.*Ctrl-C/));
});

test.each([
  ['SIGQUIT', 0],
  ['SIGUSR2', 0],
  ['SIGALRM', 0],
  ['SIGXCPU', 0],
  ['SIGABRT', 1],
  ['SIGSYS', 1],
])('on %s it hands back and exits with %i', async (signal, exitCode) => {
  const { board, daemon } = await startDriving();
  const { code, stderr } = await daemon.stop(signal);
  expect([code, board.isHandedBack()]).toEqual([exitCode, true]);
  expect(stderr.includes(`Error: Stopped by ${signal}.`)).toBe(exitCode === 1);
});
