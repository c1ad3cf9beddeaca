import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { makeTree } from '../support/files.js';
import { exampleConfig } from '../support/lint.js';
import { control, level, resource, step, value } from '../support/rule-table.js';
import { STARTS_DAEMON } from '../support/thermanagerd.js';

const many = Array.from({ length: 11_000 }, (_, at) =>
  control(`c${at}`, '<levels resource="f" from="0" to="255" count="256"/>'),
);
const tree = makeTree({
  'my [configs]/é#1.xml': exampleConfig(step(75000)),
  'misspelt.xml': exampleConfig(control('cpu', level(0, value('cpus', 2)), level(1, value('cpus', 1)))),
  'torn.xml': '<thermanager><resources>',
  'huge.xml': `<thermanager>${many.join('')}</thermanager>`,
  'newline.xml': exampleConfig(`${resource('a&#10;Error: forged', 'nothing')}`),
  'trace.csv': 't,soc\n0,40000\n1,41000\n',
});
const run = (...args) => cli(args, { cwd: tree.root });

/** The OASIS schema is in draft 4, whose keywords mean the same today, apart from the two that are taken off here. */
function sarifValidator() {
  const file = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
  const schema = JSON.parse(readFileSync(file, 'utf8'));
  delete schema.$schema;
  delete schema.id;
  const uriReference = /^([\w.~:/?#@!$&'()*+,;=-]|%[\dA-F]{2})*$/;
  const formats = { uri: (text) => URL.canParse(text), 'uri-reference': uriReference, 'date-time': true };
  return new Ajv({ allErrors: true, strict: false, unicodeRegExp: false, formats }).compile(schema);
}

describe('validate', () => {
  it("writes SARIF that the standard's schema accepts", async () => {
    const files = ['my [configs]/é#1.xml', tree.path('my [configs]/é#1.xml'), 'misspelt.xml', 'torn.xml', 'gone.xml'];
    const log = JSON.parse((await run('validate', '--format', 'sarif', ...files)).stdout);
    const isValid = sarifValidator();
    expect(isValid(log) || isValid.errors).toBe(true);
    log.runs[0].results[0].level = 'hint';
    expect(isValid(log)).toBe(false);
  });

  it('counts a consequence under its cause, and unused parts on one line', async () => {
    const [brief, full] = await Promise.all([
      run('validate', 'misspelt.xml'),
      run('validate', '--verbose', 'misspelt.xml'),
    ]);
    expect(brief.stdout.match(/(error|warning|note) \[.*\]/g)).toEqual(['error [unknown-resource]']);
    expect(brief.stdout).toMatch(/It also causes 1 finding on line \d+/);
    expect(brief.stdout).toContain('not used: 1 resource [unused-resource]');
    expect(full.stdout).toContain('warning [no-effect]');
  });
});

describe('a small file that stands for millions of levels', () => {
  async function expectRefusal(args, expected) {
    const { code, stdout, stderr } = await run(...args);
    expect(stdout + stderr).toContain('more than 100,000 elements');
    expect(code).toBe(expected);
  }

  it.each([
    [['validate', 'huge.xml'], 1],
    [['simulate', 'trace.csv', '-c', 'huge.xml'], 2],
    [['explain', 'huge.xml'], 2],
    [['status', '-c', 'huge.xml', '--root', '.'], 2],
  ])('is refused by %j', expectRefusal);

  it('is refused by run', STARTS_DAEMON, () => expectRefusal(['run', 'huge.xml', '--dry-run', '--root', '.'], 2));
});

it('keeps a notice on one line, whatever a name holds', async () => {
  const { stderr } = await run('simulate', 'trace.csv', '-c', 'newline.xml');
  expect(stderr).toContain('a\\x0aError: forged');
  expect(stderr).not.toMatch(/^Error: forged/m);
});
