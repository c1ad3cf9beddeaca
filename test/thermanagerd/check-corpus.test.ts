/** @module-tag daemon */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpusPath } from '../support/corpus.js';
import { expectSameFindings } from './programs-under-test.js';

test('check finds what validate does in every config of the corpus', async () => {
  const names = Object.keys(JSON.parse(readFileSync(corpusPath('findings.json'), 'utf8')));
  expect(await expectSameFindings(names, { cwd: corpusPath('configs') })).toHaveLength(names.length);
});
