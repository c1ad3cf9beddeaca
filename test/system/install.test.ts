import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { boardFiles } from '../support/board.js';
import { makeTree, PROJECT, temporaryDirectory } from '../support/files.js';

// npm passes its own settings to scripts, and some of them would follow into the installs below.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the files as they are now, so that building there does not disturb other tests. */
let repository;
beforeAll(() => {
  repository = temporaryDirectory();
  const files = run(PROJECT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard', '-z').split('\0');
  for (const file of files.filter((each) => each && existsSync(join(PROJECT, each))))
    cpSync(join(PROJECT, file), join(repository, file));
  run(repository, 'git', 'init', '-q');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Snapshot');
});

function packed() {
  run(repository, 'npm', 'ci');
  return join(repository, run(repository, 'npm', 'pack', '--silent').trim());
}

test.each([
  ['npm pack, globally', packed, ['--global'], 'bin', 'lib/node_modules'],
  ['a git URL', () => `git+file://${repository}`, [], 'node_modules/.bin', 'node_modules'],
  ['a git URL, globally', () => `git+file://${repository}`, ['--global'], 'bin', 'lib/node_modules'],
])('installed from %s, the commands work', (_, source, flags, bin, modules) => {
  const { root: home, path } = makeTree({ ...boardFiles(43000), 'package.json': '{}' });
  run(home, 'npm', 'install', '--prefix', home, ...flags, source());
  const thermanager = (...args) => run(home, path(`${bin}/thermanager`), ...args);
  const shipped = (file) => path(`${modules}/thermanager/${file}`);
  const config = shipped('example-configs/raspberry-pi.xml');

  // The one dependency that is not bundled. The commands work without it, so nothing else would show that it is lost.
  expect(run(shipped('dist'), process.execPath, '--print', `typeof require('koffi').load`)).toBe('function\n');
  expect(JSON.parse(thermanager('validate', '--json', config)).files[0].ok).toBe(true);
  expect(JSON.parse(thermanager('status', '--root', home, '--json')).zones[0].celsius).toBe(43);
  expect(run(home, path(`${bin}/thermonitor`), '--root', home, '--count', '1')).toMatch(/,43\b/);
  thermanager('simulate', shipped('example-configs/raspberry-pi-trace.csv'), '-c', config, '--html', 'report.html');
  expect(existsSync(path('report.html'))).toBe(true);
  expect(
    JSON.parse(thermanager('simulate', '--plant', 'fanless-board', '-c', config, '--json')).samples,
  ).toBeGreaterThan(0);
  expect(
    ['schema/config.schema.json', 'packaging/thermanager.service'].filter((file) => !existsSync(shipped(file))),
  ).toEqual([]);
  expect(readFileSync(shipped('LICENSE'), 'utf8')).toContain('the thermanager contributors');
  expect(readFileSync(shipped('dist/NOTICES'), 'utf8')).toMatch(/^uplot \d[^]*Leon Sorokin/m);
});
