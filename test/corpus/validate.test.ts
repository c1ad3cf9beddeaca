import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { corpusPath, corpusTable } from '../support/corpus.js';
import { PROJECT, temporaryDirectory } from '../support/files.js';

const expected = JSON.parse(readFileSync(corpusPath('findings.json'), 'utf8'));
const JUDGED = [
  'xml-syntax',
  'schema',
  'unknown-resource',
  'unknown-control',
  'unknown-sensor',
  'unknown-level',
  'duplicate-level',
  'clear-above-trigger',
];

/** Parsers differ on the line of a syntax error. */
const summary = (findings) =>
  findings
    .filter(({ code }) => JUDGED.includes(code))
    .map(({ code, line }) => (code === 'xml-syntax' ? code : `${code}:${line}`))
    .sort();

describe('validate on the corpus', () => {
  let found;
  beforeAll(() => {
    const command = [join(PROJECT, 'bin/run.js'), 'validate', '--json', ...Object.keys(expected)];
    const { stdout } = spawnSync(process.execPath, command, {
      cwd: corpusPath('configs'),
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    found = new Map(JSON.parse(stdout).files.map(({ file, findings }) => [file, findings]));
  });

  it.each(Object.keys(expected))('finds exactly the known mistakes of %s', (file) => {
    expect(summary(found.get(file))).toEqual(summary(expected[file]));
    expect(found.get(file).map(({ code }) => code)).not.toContain('rule-failed');
  });

  it("warns of a crash for exactly the configs on which Sony's daemon crashes", () => {
    const replayed = corpusTable('replay/index.tsv', '\t');
    const warned = replayed.filter(({ config }) => found.get(config).some(({ hint }) => hint.includes('can crash')));
    expect(warned).toEqual(replayed.filter(({ expected_from }) => expected_from.includes('crashes')));
  });

  it('says which controls throttle nothing', () => {
    const idle = found.get('ivy-d76afa56.xml').filter(({ code }) => code === 'no-effect');
    expect(idle.map(({ line }) => line)).toEqual([106, 151, 161, 179]);
  });

  it('finds a halt in tenths on a zone that reports whole degrees', async () => {
    const root = temporaryDirectory();
    execFileSync('tar', ['xzf', corpusPath('sysfs/jiofi-jmr540-qualcomm.tar.gz'), '-C', root]);
    const { stdout } = await cli(['validate', '--json', '--root', root, corpusPath('configs/discovery-b3ec984e.xml')]);
    const misfits = JSON.parse(stdout).files[0].findings.filter(({ code }) => code === 'reading-scale');
    expect(misfits).toMatchObject([{ line: 228, message: expect.stringContaining('740 °C') }]);
  });
});
