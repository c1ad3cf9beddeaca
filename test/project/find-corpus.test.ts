import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeTree, PROJECT } from '../support/files.js';

const BESIDE = { 'shared/corpus/findings.json': '{}' };

function findCorpus(files, named) {
  const tree = makeTree({ 'project/package.json': '{}', ...files });
  const env = { PATH: process.env.PATH, THERMANAGER_CORPUS: named };
  return spawnSync('sh', [join(PROJECT, '.ci/find-corpus')], { cwd: tree.path('project'), env, encoding: 'utf8' });
}

test.each([
  ['none where there is none', {}, undefined, ''],
  ['the one beside the project', BESIDE, undefined, '../shared/corpus\n'],
  ['the one that is named', { ...BESIDE, 'my corpus/findings.json': '{}' }, '../my corpus', '../my corpus\n'],
])('as its corpus, CI takes %s', (_, files, named, stdout) => {
  expect(findCorpus(files, named)).toMatchObject({ status: 0, stdout, stderr: '' });
});

test.each([
  ['a wrong name, though there is a corpus beside the project', BESIDE, '../typo'],
  ['an empty name', BESIDE, ''],
  ['an incomplete corpus', { 'shared/corpus/SOURCES.tsv': '' }, undefined],
  ['a link to a corpus that has gone', { 'shared/corpus': { link: 'gone' } }, undefined],
])('CI fails on %s', (_, files, named) => {
  expect(findCorpus(files, named)).toMatchObject({ status: 2, stderr: expect.stringContaining('is not the corpus') });
});
