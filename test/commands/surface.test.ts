import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { PROJECT } from '../support/files.js';

const read = (file) => readFileSync(join(PROJECT, file), 'utf8');
const commands = Object.values(JSON.parse(read('oclif.manifest.json')).commands);

function spellingsOf({ flags, args }) {
  const ofFlag = ({ name, char, type, options }) => [
    type === 'boolean' ? `--${name}` : `--${name}=`,
    ...(char ? [`-${char} is --${name}`] : []),
    ...(options ?? []).map((option) => `--${name}=${option}`),
  ];
  return [
    ...Object.keys(args).map((name, index) => `argument ${index + 1} is ${name}`),
    ...Object.values(flags).flatMap(ofFlag),
  ];
}

describe('the commands and flags', () => {
  // Not a snapshot that a flag of the test runner can overwrite: taking a line out must be a decision.
  const released = JSON.parse(read('test/commands/released.json'));
  const present = Object.fromEntries(commands.map((command) => [command.id, spellingsOf(command)]));
  const lacking = (wanted, among) =>
    Object.entries(wanted).flatMap(([id, spellings]) =>
      spellings.filter((each) => !among[id]?.includes(each)).map((each) => `${id} ${each}`),
    );

  test('that were released are all still there', () => {
    expect(lacking(released, present)).toEqual([]);
  });

  test('are all recorded in released.json', () => {
    expect(lacking(present, released)).toEqual([]);
  });
});

test.each(commands)('$id has help with examples, is in the manual, and refuses an unknown flag', async ({ id }) => {
  const toolkit = { program: 'toolkit' };
  const [help, mistake] = await Promise.all([cli([id, '--help'], toolkit), cli([id, '--no-such-flag'], toolkit)]);
  expect(help).toMatchObject({ code: 0, stdout: expect.stringMatching(/USAGE[^]*EXAMPLES/) });
  expect(mistake).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('--no-such-flag') });
  expect(read('docs/commands.md')).toContain(`| \`${id}\` |`);
});

test('a mistyped command gets the nearest one', async () => {
  expect(await cli(['valdate'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "validate"?'),
  });
});
