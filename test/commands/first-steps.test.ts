import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { stepsAfterDemo } from '../../src/cli/demo-next-steps.js';
import { cli } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';
import { desktop } from '../support/machines.js';

const { commands } = JSON.parse(readFileSync(join(PROJECT, 'oclif.manifest.json'), 'utf8'));
const checkout = realpathSync(PROJECT);

test.for([[[]], [['--help']], [['help']]])('the overview for %j has every command once, in a group', async ([args]) => {
  const { code, stdout } = await cli(args, { program: 'toolkit' });
  const listed = [...stdout.matchAll(/^ {2}([a-z]+) {2,}(.*)/gm)].map(([, id, summary]) => [id, summary]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^WRITE A CONFIG\n {2}init /m);
  expect(listed.sort(), 'A new command needs a group in src/cli/help.ts, and a summary of one line').toEqual(
    Object.values(commands)
      .map(({ id, summary }) => [id, summary])
      .sort(),
  );
});

test("a command's help gives its summary once, and its description before its flags", async () => {
  const { stdout } = await cli(['--help', 'init']);
  expect(stdout.split(commands.init.summary)).toHaveLength(2);
  expect(stdout.match(/^[A-Z]+$/gm)).toEqual(['USAGE', 'DESCRIPTION', 'FLAGS', 'EXAMPLES']);
});

test("a flag's default is its last sentence", async () => {
  const { stdout } = await cli(['--help', 'fit']);
  expect(stdout).toMatch(/--output=FILE +Write the plant to this file\.\s+Default:\s+plant\.json\.$/m);
});

test('the commands that end "npm start" work in a shell that has nothing installed', () => {
  const machine = makeTree(desktop());
  const extras = { status: `--root ${machine.root}`, init: `--root ${machine.root}`, thermonitor: '--count 1' };
  // npm finds the project from a folder inside it, where the user then still is.
  const cwd = join(checkout, 'docs');
  const steps = stepsAfterDemo(checkout, { npm_command: 'start', INIT_CWD: cwd });
  expect(steps).toHaveLength(5);
  for (const { command } of steps) {
    const extra = Object.entries(extras).find(([name]) => command.includes(` ${name}`))?.[1] ?? '';
    const options = { cwd, env: { PATH: dirname(process.execPath) }, stdio: 'pipe' } as const;
    expect(execFileSync('/bin/sh', ['-c', `${command} ${extra}`], options).length, command).toBeGreaterThan(0);
  }
});

test('they say "thermanager" only where that name is this program, and quote a path that needs it', () => {
  const tree = makeTree({
    "ann's copy/bin/run.js": '',
    'this/thermanager': { link: "../ann's copy/bin/run.js" },
    'other/thermanager': '',
  });
  const first = (env) => stepsAfterDemo(tree.path("ann's copy"), env)[0].command;
  expect(first({ PATH: tree.path('this') })).toBe('thermanager status');
  expect(first({ PATH: `${tree.path('other')}:${tree.path('this')}` })).toContain('bin/run.js');
  expect(first({ PATH: tree.path('this'), npm_command: 'exec', INIT_CWD: tree.root })).toBe(
    String.raw`'./ann'\''s copy/bin/run.js' status`,
  );
});
