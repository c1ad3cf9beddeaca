import { expect, test } from 'vitest';
import { captureProgram } from '../../../src/core/system/linux/capture-program.js';
import { eventually } from '../../support/cli.js';
import { makeTree } from '../../support/files.js';
import { isRunning } from '../../support/processes.js';

const shell = (script, seconds = 60) => captureProgram(['sh', '-c', script], seconds);

test('arguments reach it as they are', async () => {
  expect(await captureProgram(['echo', '$HOME; *'], 60).ended).toEqual({ output: '$HOME; *\n' });
});

test('what it prints in UTF-16 is not cut at its first digit', async () => {
  const tree = makeTree({ t: Buffer.from('\ufeff45.5\r\n', 'utf16le') });
  expect(await captureProgram(['cat', tree.path('t')], 60).ended).toEqual({ output: '\ufeff45.5\r\n' });
});

test.each([
  [['sh', '-c', 'echo 45; echo no card >&2; exit 9'], 'it exited with 9: no card'],
  [['sh', '-c', 'echo no driver; exit 9'], 'it exited with 9: no driver'],
  [['sh', '-c', 'echo 45; kill -9 $$'], 'it was ended by SIGKILL: 45'],
  [['/no/such/program'], 'there is no such program'],
  [['/'], expect.stringMatching(/permission/i)],
  [[''], expect.any(String)],
  [['sleep', '600'], 'it was stopped at its time limit of 0.05 s', 0.05],
  [['yes', '45'], 'it was stopped after printing more than 256 KiB'],
  [['sh', '-c', 'yes >&2'], 'it was stopped after printing more than 256 KiB'],
])('%j fails', async (words, failure, seconds = 60) => {
  expect(await captureProgram(words, seconds).ended).toEqual({ failure });
});

test.each([
  ['exits', 'echo 45', { output: '45\n' }],
  ['floods', 'yes', { failure: expect.any(String) }],
])('what it has started goes when it %s', async (_, ending, result) => {
  const tree = makeTree();
  expect(await shell(`sleep 600 & echo $! >${tree.path('pid')}; ${ending}`).ended).toEqual(result);
  await eventually(() => expect(isRunning(tree.read('pid'))).toBe(false));
});

test('one that is killed at once never starts', async () => {
  const tree = makeTree();
  const run = shell(`echo >${tree.path('ran')}`);
  run.kill();
  expect(await run.ended).toHaveProperty('failure');
  expect(() => tree.read('ran')).toThrow(/ENOENT/);
});
