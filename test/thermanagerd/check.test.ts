/** @module-tag daemon */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boardConfig, extraControl } from '../support/board.js';
import { makeTree, PROJECT } from '../support/files.js';
import { exampleConfig, exampleMachine, RULES_PAGE } from '../support/lint.js';
import { expectSameFindings, thermanagerd, toolkit } from './programs-under-test.js';

const EXAMPLES = join(PROJECT, 'example-configs');

test('check finds what validate does in the example configs', async () => {
  const names = readdirSync(EXAMPLES).filter((name) => name.endsWith('.xml'));
  expect(await expectSameFindings(names, { cwd: EXAMPLES })).toHaveLength(names.length);
});

test("check finds what validate does in each rule's example of its mistake", async () => {
  const examples = [...RULES_PAGE.matchAll(/^### `(.+)`\n[^#]*?<!-- wrong -->\n([^]*?)\n<!-- right -->/gm)];
  const files = Object.fromEntries(examples.map(([, code, example]) => [`${code}.xml`, exampleConfig(example)]));
  const { root } = exampleMachine(files);
  const reports = await expectSameFindings([...Object.keys(files), '--root', root], { cwd: root });
  const unprovoked = reports.filter(({ file, findings }) => !findings.some(({ code }) => `${code}.xml` === file));
  expect(reports.length).toBeGreaterThan(50);
  expect(unprovoked.map(({ file }) => file)).toEqual([]);
});

const FILES = {
  'good.xml': boardConfig(),
  'misspelt.xml': boardConfig({ rest: extraControl('cpuu', 0, 1) }),
  'wide.xml': boardConfig({ rest: extraControl('温度\t😀\u202e', 0, 1) }),
  'empty.xml': '',
  'binary.xml': Buffer.from(Array.from({ length: 256 }, (_, index) => 255 - index)),
  'deep.xml': `<thermanager>${'<a>'.repeat(20_000)}${'</a>'.repeat(20_000)}</thermanager>`,
  'too-large.xml': ' '.repeat(1024 * 1024 + 1),
  'folder/file': '',
};

test('check says what validate does of files that are no configs', async () => {
  const names = ['empty.xml', 'binary.xml', 'deep.xml', 'too-large.xml', 'folder', 'absent.xml', 'good.xml/x'];
  const reports = await expectSameFindings(names, { cwd: makeTree(FILES).root });
  expect(reports.map(({ ok }) => ok)).toEqual(names.map(() => false));
});

test.each([
  [['good.xml'], 0],
  [['good.xml', 'misspelt.xml', 'wide.xml'], 1],
  [['misspelt.xml', '--verbose', '--strict'], 1],
  [['-c', 'misspelt.xml', '--ignore', 'unknown-resource,no-effect'], 0],
  [['misspelt.xml', '--ignore', 'unknown-resorce'], 2],
  [['absent.xml', 'good.xml'], 2],
])('check %j prints what validate does, and exits with %i', async (args, code) => {
  const options = { cwd: makeTree(FILES).root };
  const [ours, theirs] = await Promise.all([
    thermanagerd(['check', ...args], options),
    toolkit(['validate', ...args], options),
  ]);
  expect(ours).toEqual({ ...theirs, code });
});
