import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree, PROJECT, temporaryFile } from '../support/files.js';
import { exampleConfig, exampleMachine } from '../support/lint.js';
import { step } from '../support/rule-table.js';

const BROKEN = `<thermanager>
  <resources><resource name="cpu" type="echo"/></resources>
  <control name="cpu">
\t<mitigation level="off"><value resource="cpus">2</value></mitigation>
    <mitigation level="1"><value resource="cpus">1</value></mitigation>
  </control>
</thermanager>`;

const { root: cwd } = makeTree({
  'thermanager.xml': exampleConfig(''),
  'broken.xml': BROKEN,
  'my configs/warned.xml': exampleConfig(step(75000)),
  'torn.xml': '<thermanager><resources>',
  'escape.xml': BROKEN.replaceAll('cpus', '\u009b2J[x](y)'),
});
const validate = (...args) => cli(['validate', ...args], { cwd });

describe('validate', () => {
  it('passes every example config with --strict', async () => {
    const folder = join(PROJECT, 'example-configs');
    const files = readdirSync(folder).filter((file) => file.endsWith('.xml'));
    const { code, stdout } = await cli(['validate', '--strict', ...files], { cwd: folder });
    expect(stdout).toContain(`${files.length} files, 0 failed`);
    expect(code).toBe(0);
  });

  it('finds the usual config, names it, and passes it in spite of notes', async () => {
    const { code, stdout } = await validate('--strict');
    expect(stdout).toContain('./thermanager.xml: ok, 1 note');
    expect(code).toBe(0);
  });

  it('shows a repeated mistake as one entry with a code frame', async () => {
    const { code, stdout } = await validate('broken.xml');
    expect(stdout).toContain(`broken.xml:4:26: error [unknown-resource]
  There is no resource "cpus", so this value is never written.
  4 | <mitigation level="off"><value resource="cpus">2</value></mitigation>
    |                         ^^^^^^^^^^^^^^^^^^^^^^^
  The same mistake 1 more time, on line 5.
  Fix: Did you mean "cpu"? Declare it in <resources>, or correct the name.
`);
    expect(stdout).not.toContain('broken.xml:5');
    expect(stdout).toContain('broken.xml: failed, 2 errors, 1 warning, 2 notes');
    expect(code).toBe(1);
    expect((await validate('--verbose', '-c', 'broken.xml')).stdout).toContain('broken.xml:5:27: error');
  });

  it('gives each line its own finding in JSON, and goes on past a file that cannot be read', async () => {
    const { code, stdout, stderr } = await validate('--json', 'gone.xml', 'broken.xml', 'torn.xml', 'thermanager.xml');
    const { files } = JSON.parse(stdout);
    expect(files.map(({ file, ok }) => [file, ok])).toEqual([
      ['gone.xml', false],
      ['broken.xml', false],
      ['torn.xml', false],
      ['thermanager.xml', true],
    ]);
    expect(files[0].error).toContain('no such file');
    const finding = {
      code: 'unknown-resource',
      severity: 'error',
      message: expect.any(String),
      hint: expect.any(String),
    };
    expect(files[1].findings.filter(({ severity }) => severity === 'error')).toEqual([
      { ...finding, line: 4, column: 26 },
      { ...finding, line: 5, column: 27 },
    ]);
    expect(files[2].findings).toMatchObject([{ code: 'xml-syntax' }]);
    expect(stderr).toContain('Cannot read the config gone.xml');
    expect(code).toBe(2);
  });

  it.each([
    [[], 0],
    [['--strict'], 1],
    [['--strict', '--ignore', 'no-default,never-resets'], 0],
  ])('with a warning and %j exits %d', async (flags, expected) => {
    const { code, stdout } = await validate('--json', ...flags, 'my configs/warned.xml');
    expect([code, JSON.parse(stdout).files[0].ok]).toEqual([expected, expected === 0]);
  });

  it.each([
    ['never-reset', 'Did you mean "never-resets"?'],
    ['xml-syntax', 'cannot be ignored'],
  ])('refuses --ignore %s', async (ignored, text) => {
    const { code, stderr } = await validate('--ignore', ignored, 'torn.xml');
    expect(stderr).toContain(text);
    expect(code).toBe(2);
  });

  it('writes SARIF', async () => {
    const { code, stdout } = await validate('--format', 'sarif', './my configs/warned.xml', 'escape.xml');
    const { version, runs } = JSON.parse(stdout);
    const [{ tool, results }] = runs;
    expect(version).toBe('2.1.0');
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(
      results.map(({ ruleId }) => ruleId),
    );
    expect(results.find(({ ruleId }) => ruleId === 'never-resets')).toMatchObject({
      level: 'warning',
      locations: [{ physicalLocation: { artifactLocation: { uri: 'my%20configs/warned.xml' } } }],
    });
    const unknown = results.find(({ ruleId }) => ruleId === 'unknown-resource');
    expect(unknown.locations[0].physicalLocation.region).toEqual({ startLine: 4, startColumn: 26 });
    expect(unknown.message.text).toContain('\\[x\\](y)');
    expect(code).toBe(1);
  });

  it("keeps a config's text from acting on the terminal", async () => {
    const { stdout } = await validate('escape.xml');
    expect(stdout).toContain('\\x9b2J');
    expect(stdout).not.toContain('\u009b');
  });

  it('checks against a tree without changing it', async () => {
    const cap = 'sys/devices/system/cpu/cpufreq/policy0/scaling_max_freq';
    const tree = exampleMachine({ 'sys/class/thermal/thermal_zone0/temp': 110000, [cap]: 1700000 });
    const { code, stdout } = await validate('--root', tree.root);
    expect(stdout).toContain('error [halts-at-once]');
    expect(code).toBe(1);
    expect(tree.read(cap)).toBe('1700000');
  });

  it('warns, with --live, of a program in a config that others can write', async () => {
    const file = temporaryFile(
      'exec.xml',
      '<thermanager><resources><resource name="x" type="exec"><arg>true</arg></resource></resources></thermanager>',
    );
    chmodSync(file, 0o666);
    expect((await validate('--live', file)).stdout).toContain(':1:25: warning [unsafe-exec]');
    expect((await validate(file)).stdout).not.toContain('unsafe-exec');
  });

  it('lists the rules', async () => {
    expect((await validate('--rules')).stdout).toMatch(
      /^no-default +warning +A configuration has no default threshold\.$/m,
    );
  });
});
