/** @module-tag daemon */
import { existsSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { boardConfig } from '../support/board.js';
import { start } from '../support/cli.js';
import { makeTree, PROJECT } from '../support/files.js';
import { hotBoard } from '../support/hot-board.js';
import { THERMANAGERD } from '../support/thermanagerd.js';
import { thermanagerd } from './programs-under-test.js';

const projectJson = (file) => JSON.parse(readFileSync(join(PROJECT, file), 'utf8'));

/** As the help writes them, such as "-c, --config FILE". */
function flagsOfToolkit(command, leftOut) {
  return Object.values(projectJson('oclif.manifest.json').commands[command].flags)
    .filter(({ name }) => !leftOut.includes(name))
    .map(({ name, char, helpValue, options }) =>
      [char && `-${char},`, `--${name}`, helpValue ?? options?.join('|')].filter(Boolean).join(' '),
    );
}

/** With a root, since a question that was not understood would start the daemon. */
const ask = (...args) => thermanagerd([...args, '--root', makeTree().root]);

const flagsIn = (help) => help.match(/(?<=^ {2}| {6})(-\w, |(?<=^ {6}))--\S+( \S+)?/gm);

test('"run" in these tests is the program under test, and not Node', async () => {
  const board = hotBoard();
  const { child } = start(board.runArgs);
  await board.becomesDriven();
  expect(readlinkSync(`/proc/${child.pid}/exe`)).toBe(realpathSync(THERMANAGERD));
});

test.each([
  ['run', ['demo']],
  ['restore', []],
])("%s has the toolkit's flags, but for %j", async (command, leftOut) => {
  const { stdout } = await ask(command, '--help');
  expect(flagsIn(stdout).sort()).toEqual(flagsOfToolkit(command, leftOut).sort());
});

test('check has the flags of validate, but for --format and --rules', async () => {
  const names = (flags) => flags.map((flag) => /--\S+/.exec(flag)[0]).sort();
  const { stdout } = await ask('check', '--help');
  expect(names(flagsIn(stdout))).toEqual(names(flagsOfToolkit('validate', ['format', 'rules'])));
});

test.each([['--help'], ['-h'], ['help'], ['--dry-run', '--no-such-flag', '--help']])(
  '%s shows every form within 80 columns',
  async (...args) => {
    const { code, stdout, stderr } = await ask(...args);
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout.match(/^thermanagerd \S+/gm)).toEqual(
      ['[CONFIG]', 'restore', 'check'].map((word) => `thermanagerd ${word}`),
    );
    expect(stdout).not.toMatch(/.{81}/);
  },
);

test("--version gives the package's", async () => {
  const stdout = `thermanagerd/${projectJson('package.json').version} linux-x64\n`;
  expect(await ask('--version')).toMatchObject({ code: 0, stdout });
});

test.each([
  [['--intervl', '20'], /There is no flag --intervl\.\n +Did you mean "--interval"\?/],
  [['-x'], /There is no flag -x\./],
  [['-qx'], /There is no flag -x\./],
  [['--constructor'], /There is no flag --constructor\./],
  [['--demo'], /has no demo[^]*thermanager run --demo/],
  [['--interval'], /--interval needs a value: MS/],
  [['--metrics-file', '--dry-run'], /--metrics-file needs a value: FILE/],
  [['--metrics-file', '-q'], /--metrics-file needs a value: FILE/],
  [['--interval', '20', '--interval=30'], /--interval is given twice/],
  [['--interval', '-5'], /--interval: "-5" is not an interval/],
  [['--interval='], /--interval: "" is not an interval/],
  [['--dry-run=false'], /--dry-run takes no value/],
  [['--format', 'xml'], /--format: "xml" is not a format: give text or jsonl/],
  [['--halt-deadline', '30'], /--halt-deadline: "30" is not a duration/],
  [['--metrics', '65536'], /--metrics: "65536" is not an address/],
  [['a.xml', 'b.xml'], /"b.xml" is one argument too many/],
  [['a.xml', '-c', 'b.xml'], /Two configs are named: a.xml and b.xml/],
  [['--', '--help'], /Cannot read the config --help: no such file/],
  [['--\x1b[2J'], /There is no flag --\\x1b\[2J\./],
])('%j is refused with 2, and nothing is written', async (args, message) => {
  const board = hotBoard();
  const result = await thermanagerd(['--root', board.root, ...args]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect([board.isHandedBack(), existsSync(board.path('run'))]).toEqual([true, false]);
});

test.each([
  [['c.xml'], /"c.xml" is one argument too many/],
  [['--interval', '20'], /There is no flag --interval/],
])('restore %j is refused with 2', async (args, message) => {
  const result = await thermanagerd(['restore', '--root', makeTree().root, ...args]);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  [['-c', 'mine.xml'], 'mine.xml'],
  [['-cmine.xml'], 'mine.xml'],
  [['-c=mine.xml'], 'mine.xml'],
  [['-qc', 'mine.xml'], 'mine.xml'],
  [['--config=a=b.xml'], 'a=b.xml'],
  [['mine.xml', '-c', 'mine.xml'], 'mine.xml'],
  [['--', '-q'], '-q'],
  [['./check'], 'check'],
  [['温度 é.xml'], '温度 é.xml'],
])('%j runs the config %s', async (args, file) => {
  const board = hotBoard();
  board.write('etc/thermanager.xml', '<broken');
  board.write(file, boardConfig());
  const daemon = start([`--root=${board.root}`, ...args], { cwd: board.root, program: 'thermanagerd' });
  await board.becomesDriven();
  const { code, stderr } = await daemon.stop();
  expect([code, stderr.includes('Starting with')]).toEqual([0, args[0] !== '-qc']);
});
