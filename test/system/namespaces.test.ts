/** @module-tag daemon */
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cli, commandFor, start } from '../support/cli.js';
import { temporaryDirectory } from '../support/files.js';
import { hotBoard, longRoot, withoutKoffi } from '../support/hot-board.js';
import { onNodeOnly } from '../support/thermanagerd.js';

const AS_ROOT = process.getuid() === 0 ? [] : ['--map-root-user'];

/** Runs the command as process 1 of a new pid namespace. */
function unshared(args, { bin = 'run.js', flags = ['--mount-proc'] } = {}) {
  const child = spawn('unshare', [...AS_ROOT, '--pid', '--kill-child', ...flags, ...commandFor(args, { bin })]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const finished = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  const kill = (signal) =>
    process.kill(Number.parseInt(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')), signal);
  return { finished, kill };
}

const refusalFor = (pid) => ({
  code: 1,
  stderr: expect.stringMatching(new RegExp(`already running as process ${pid},[^]*another pid namespace`)),
});

describe.each([
  ['a pid namespace', temporaryDirectory, () => ({})],
  ['a container with its own network', temporaryDirectory, () => ({ flags: ['--mount-proc', '--net'] })],
  ...onNodeOnly(['a pid namespace, without koffi', temporaryDirectory, withoutKoffi]),
  ['a pid namespace, under a long root', longRoot, () => ({})],
])('across %s', (_, makeRoot, makeOptions) => {
  test('restore and a second daemon are refused beside a daemon, even a stopped one', async () => {
    const [board, options] = [hotBoard(makeRoot()), makeOptions()];
    const { child } = start(board.runArgs, options);
    await board.becomesDriven();
    expect(await unshared(board.restoreArgs, options).finished).toMatchObject(refusalFor(child.pid));
    child.kill('SIGSTOP');
    expect(await unshared(board.runArgs, options).finished).toMatchObject(refusalFor(child.pid));
    expect([board.isDriven(), existsSync(board.path('run/thermanager/state.json'))]).toEqual([true, true]);
  });

  test('a daemon inside binds those outside until it dies', async () => {
    const [board, options] = [hotBoard(makeRoot()), makeOptions()];
    const daemon = unshared(board.runArgs, options);
    await board.becomesDriven();
    expect(await cli(board.restoreArgs, options)).toMatchObject(refusalFor(1));
    daemon.kill('SIGKILL');
    await daemon.finished;
    expect(await cli(board.restoreArgs, options)).toMatchObject({ code: 0 });
    expect(board.isHandedBack()).toBe(true);
  });
});

test("a dead daemon that saw the host's /proc is not taken for the host's process 1", async () => {
  const board = hotBoard();
  const daemon = unshared(board.runArgs, { flags: [] });
  await board.becomesDriven();
  daemon.kill('SIGKILL');
  await daemon.finished;
  expect(await cli(board.restoreArgs)).toMatchObject({ code: 0 });
});

test('status sees a daemon in another pid namespace for as long as it lives', async () => {
  const board = hotBoard();
  const status = async () => (await cli(['status', '--root', board.root])).stdout;
  const daemon = unshared(board.runArgs);
  await board.followsHeat();
  expect(await status()).toMatch(/is running \(pid 1\)/);
  daemon.kill('SIGKILL');
  await daemon.finished;
  expect(await status()).not.toMatch(/is running \(pid 1\)/);
});
