/** @module-tag daemon */
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { cli, eventually, start } from '../support/cli.js';
import { temporaryDirectory } from '../support/files.js';
import { hotBoard, longRoot, withoutKoffi } from '../support/hot-board.js';
import { onNodeOnly } from '../support/thermanagerd.js';

const STATE = 'run/thermanager';
const refusalFor = (pid) => ({ code: 1, stderr: expect.stringContaining(`already running as process ${pid},`) });

test.each([
  ['as installed', temporaryDirectory, () => ({})],
  ...onNodeOnly(['without koffi', temporaryDirectory, withoutKoffi]),
  ['under a root too long for a socket address', longRoot, () => ({})],
])('a stopped daemon holds the lock and a dead one does not, %s', async (_, makeRoot, makeOptions) => {
  const [board, options] = [hotBoard(makeRoot()), makeOptions()];
  const first = start(board.runArgs, options);
  await board.becomesDriven();
  first.child.kill('SIGSTOP');
  expect(await cli(board.restoreArgs, options)).toMatchObject(refusalFor(first.child.pid));
  expect(await cli(board.runArgs, options)).toMatchObject(refusalFor(first.child.pid));

  await first.stop('SIGKILL');
  // As if it had been killed in the middle of a write.
  board.write(`${STATE}/status.json.${first.child.pid}.new`, '{');
  const second = start(board.runArgs, options);
  await board.followsHeat();
  expect(await second.stop()).toMatchObject({ code: 0 });
  expect(readdirSync(board.path(STATE))).toEqual([]);
});

test('a stopped daemon holds the lock however many have asked', async () => {
  const board = hotBoard();
  const { child } = start(board.runArgs);
  await board.becomesDriven();
  child.kill('SIGSTOP');
  const claim = readdirSync(board.path(STATE)).find((name) => name.startsWith('lock-'));
  const knock = () =>
    new Promise((resolve) => {
      const socket = connect(board.path(`${STATE}/${claim}`)).on('error', ({ code }) => resolve(code));
      socket.on('connect', () => resolve(void socket.destroy()));
    });
  let failure;
  while (!failure) failure = await knock();
  expect(failure).toBe('EAGAIN');
  expect(await cli(board.restoreArgs)).toMatchObject(refusalFor(child.pid));
});

test('the plain lock file of an older release binds while its process lives', async () => {
  const board = hotBoard();
  const started = Number(readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1).split(' ')[19]);
  board.write(`${STATE}/lock-${process.pid}-${started + 1}`, '');
  expect(await cli(board.restoreArgs)).toMatchObject({ code: 0 });
  expect(readdirSync(board.path(STATE))).toEqual([]);

  board.write(`${STATE}/lock-${process.pid}-${started}`, '');
  expect(await cli(board.restoreArgs)).toMatchObject(refusalFor(process.pid));
  expect(await cli(board.runArgs)).toMatchObject(refusalFor(process.pid));
});

test('of daemons that start together, no two run', async () => {
  const board = hotBoard();
  const daemons = Array.from({ length: 4 }, () => start(board.runArgs));
  const exitCodes = () => daemons.map(({ child }) => child.exitCode);
  await eventually(() => expect(exitCodes().filter((code) => code === 1).length).toBeGreaterThanOrEqual(3));
  expect(daemons.filter(({ stderr }) => stderr.includes('starts at level')).length).toBeLessThanOrEqual(1);
});
