/** @module-tag daemon */
import { expect, test } from 'vitest';
import { boardConfig, boardFiles } from '../support/board.js';
import { cli, eventually, start } from '../support/cli.js';
import { makeTree } from '../support/files.js';

const SKIPPING = /Skipping \.\/thermanager\.xml: .* add --config \.\/thermanager\.xml\./;

test.for([
  ['says that it skips ./thermanager.xml for the one in /etc', 'home', [], {}, true],
  ['says nothing if the two are one file', 'etc', [], {}, false],
  ['says nothing if there is none', '.', [], {}, false],
  ['says nothing if a config is named', 'home', ['../etc/thermanager.xml'], {}, false],
  ['says nothing if the environment names one', 'home', [], { THERMANAGER_CONFIG: '../etc/thermanager.xml' }, false],
] as const)('run %s', async ([, folder, args, env, isTold]) => {
  const tree = makeTree({ ...boardFiles(40_000), 'etc/thermanager.xml': boardConfig(), 'home/thermanager.xml': '<' });
  const daemon = start(['run', ...args, '--root', tree.root, '--dry-run'], { cwd: tree.path(folder), env });
  await eventually(() => expect(daemon.stderr).toMatch(/Starting with \S*etc\/thermanager.xml[^]*starts at level/));
  expect(SKIPPING.test((await daemon.stop()).stderr)).toBe(isTold);
});

test('run says so too when there is no other config', async () => {
  const tree = makeTree({ 'thermanager.xml': boardConfig() });
  const result = await cli(['run', '--root', tree.root], { cwd: tree.root });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(SKIPPING) });
});
