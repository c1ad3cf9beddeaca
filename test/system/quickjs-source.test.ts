import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeTree, PROJECT } from '../support/files.js';

const NEEDED = ['quickjs.c', 'libregexp.c', 'libunicode.c', 'dtoa.c', 'qjsc.c', 'LICENSE'];
const sourceIn = (folder) => Object.fromEntries(NEEDED.map((name) => [`${folder}/${name}`, `not the real ${name}`]));
const SCRIPT = `import { findQuickjs } from './scripts/daemon/quickjs.js'; console.log(JSON.stringify(await findQuickjs()));`;

/** The build's scripts with an empty cache, and an `npm` that does only this. */
function project(npmScript, files = {}) {
  const tree = makeTree({ 'package.json': '{"type":"module"}', 'bin/npm': `#!/bin/sh\n${npmScript}\n`, ...files });
  cpSync(join(PROJECT, 'scripts/daemon'), tree.path('scripts/daemon'), { recursive: true });
  chmodSync(tree.path('bin/npm'), 0o755);
  const find = (source = '') =>
    spawnSync(process.execPath, ['--input-type=module', '-e', SCRIPT], {
      cwd: tree.root,
      encoding: 'utf8',
      env: { PATH: `${tree.path('bin')}:${process.env.PATH}`, QUICKJS_SOURCE: source },
    });
  return { ...tree, find };
}

test('an archive with another checksum is refused, and nothing of it is kept', () => {
  const forged = makeTree(sourceIn('package/vendor/quickjs-ng'));
  execFileSync('tar', ['-czf', 'runtime.tgz', 'package'], { cwd: forged.root });
  const tree = project(`cp ${forged.path('runtime.tgz')} .`);
  expect(tree.find()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has the checksum \S+ and not the pinned/),
  });
  expect(readdirSync(tree.path('.cache/daemon'))).toEqual([]);
});

test('a download that fails points to QUICKJS_SOURCE', () => {
  const stderr = expect.stringMatching(/Cannot fetch .*Set QUICKJS_SOURCE[^]*no network/);
  expect(project('echo no network >&2; exit 1').find()).toMatchObject({ status: 1, stderr });
});

test('QUICKJS_SOURCE is used without a download, and a change to it is noticed', () => {
  const tree = project('exit 1', sourceIn('copy'));
  const found = JSON.parse(tree.find('copy').stdout);
  expect([found.directory, existsSync(tree.path('.cache'))]).toEqual([tree.path('copy'), false]);
  tree.write('copy/quickjs.h', 'patched');
  expect(JSON.parse(tree.find('copy').stdout).digest).not.toBe(found.digest);
});

test('a QUICKJS_SOURCE that is something else is refused', () => {
  const stderr = expect.stringContaining('is not the source of QuickJS-ng: it has no quickjs.c');
  expect(project('exit 1').find('bin')).toMatchObject({ status: 1, stderr });
});
