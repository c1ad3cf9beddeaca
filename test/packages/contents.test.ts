import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { makeTree, PROJECT } from '../support/files.js';
import { built, DAEMON_DEB, TOOLKIT_DEB, unpack, VERSION } from './debs.js';

const run = (program, args, options = {}) => execFileSync(program, args, { encoding: 'utf8', ...options });
const runLong = promisify(execFile);
const CROSS_BUILT = [
  ['arm64', 'AArch64'],
  ['armhf', 'ARM'],
].filter(([architecture]) => existsSync(built('thermanagerd', architecture)));

let daemon, toolkit;
beforeAll(() => {
  [daemon, toolkit] = [DAEMON_DEB, TOOLKIT_DEB].map(unpack);
});

test('lintian finds no error, and no override that is not needed', async () => {
  const debs = [DAEMON_DEB, TOOLKIT_DEB, ...CROSS_BUILT.map(([architecture]) => built('thermanagerd', architecture))];
  const { stdout } = await runLong('lintian', ['--fail-on', 'error', '--display-info', ...debs]);
  const overrides = daemon.read('usr/share/lintian/overrides/thermanagerd').match(/^[^#].*/gm);
  expect(overrides).toEqual([expect.stringContaining('statically-linked-binary')]);
  expect(stdout).not.toMatch(/^E: |unused-override|manual-page|groff/m);
});

test.each(CROSS_BUILT)('the package for %s has a program for it', (architecture, machine) => {
  const program = unpack(built('thermanagerd', architecture)).path('usr/sbin/thermanagerd');
  expect(run('readelf', ['--file-header', program])).toMatch(new RegExp(`Machine: +${machine}$`, 'm'));
});

test('a user without root, in another place and time zone and with another umask, gets the same bytes', async () => {
  const copy = makeTree();
  const sources = 'LICENSE package.json bin docs example-configs native packaging plants';
  for (const path of `${sources} schema scripts src tsconfig.json .cache/daemon`.split(' ')) {
    cpSync(join(PROJECT, path), copy.path(path), { recursive: true, dereference: true });
  }
  symlinkSync(join(PROJECT, 'node_modules'), copy.path('node_modules'));
  run('chown', ['-R', '--no-dereference', '65534:65534', copy.root]);
  const [, date] = /> {2}(.*)$/m.exec(run('zcat', [daemon.path('usr/share/doc/thermanagerd/changelog.gz')]));
  const env = { PATH: process.env.PATH, TZ: 'Asia/Tokyo', SOURCE_DATE_EPOCH: String(Date.parse(date) / 1000) };
  const build = 'umask 077 && "$0" scripts/build.js && "$0" scripts/debian/build.js x64';
  await runLong('sh', ['-c', build, process.execPath], { cwd: copy.root, uid: 65534, gid: 65534, env });
  for (const deb of [DAEMON_DEB, TOOLKIT_DEB]) {
    const again = deb.replace(PROJECT, `${copy.root}/`);
    expect(readFileSync(again).equals(readFileSync(deb)), deb).toBe(true);
  }
});

test('the notices name what is linked or bundled, with its licence, and nothing that only builds it', () => {
  const ofDaemon = daemon.read('usr/share/doc/thermanagerd/copyright');
  expect(ofDaemon).toBe(readFileSync(join(PROJECT, 'build/x64/NOTICES'), 'utf8').trim());
  const holders = ['the thermanager contributors', 'Fabrice Bellard', 'Unicode, Inc.', 'Rich Felker', 'GCC Runtime'];
  for (const holder of [...holders, 'Amit Kumar Gupta']) expect(ofDaemon).toContain(holder);
  expect(ofDaemon).not.toMatch(/^(@oclif\/core|uplot|esbuild|koffi) \d/m);

  const ofToolkit = toolkit.read('usr/share/doc/thermanager/copyright');
  const { dependencies } = JSON.parse(toolkit.read('usr/share/thermanager/package.json'));
  for (const name of Object.keys(dependencies)) expect(ofToolkit).toMatch(new RegExp(`^${name} \\d.*\n=+\n\n.`, 'm'));
  expect(ofToolkit).toContain('Leon Sorokin');
  expect(ofToolkit).not.toMatch(/^(esbuild|typescript|vitest|koffi) \d/m);
});

/** Without what depends on the width or on the markup. */
const squeezed = (text) => text.replace(/\s+/g, '');

function render(page) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', MANWIDTH: '80' };
  const { stdout, stderr } = spawnSync('man', ['--warnings', '--local-file', page], { env, encoding: 'utf8' });
  expect(stderr).toBe('');
  expect(stdout).toContain(`thermanager ${VERSION}`);
  return squeezed(stdout);
}

test('thermanagerd(8) says all that --help does', () => {
  const page = render(daemon.path('usr/share/man/man8/thermanagerd.8.gz'));
  const lines = run(daemon.path('usr/sbin/thermanagerd'), ['--help']).match(/.+/g);
  expect(lines.length).toBeGreaterThan(30);
  for (const line of lines) expect(page).toContain(squeezed(line));
});

test('each command has a page with its description, flags and examples', () => {
  const { commands } = JSON.parse(readFileSync(join(PROJECT, 'oclif.manifest.json'), 'utf8'));
  const overview = render(toolkit.path('usr/share/man/man1/thermanager.1.gz'));
  for (const { id, summary, description = '', flags, examples } of Object.values(commands)) {
    expect(overview).toContain(squeezed(id + summary));
    const page = render(toolkit.path(`usr/share/man/man1/thermanager-${id}.1.gz`));
    const texts = [
      description,
      ...Object.values(flags).flatMap((flag) => (flag.hidden ? [] : [`--${flag.name}`, flag.summary])),
      ...examples.map((example) => (example.command ?? example).replaceAll('<%= config.bin %>', 'thermanager')),
    ];
    for (const text of texts) expect(page).toContain(squeezed(text));
  }
});

test.each([
  ['thermanager val', 'validate'],
  ['thermonitor --cou', '--count'],
])('each shell loads the completion of "%s" from where the package puts it', (line, word) => {
  const [command] = line.split(' ');
  const share = toolkit.path('usr/share');
  const bash = `. ${share}/bash-completion/completions/${command}; COMP_WORDS=(${line}) COMP_CWORD=1
    $(complete -p ${command} | grep -o '_therm[a-z]*'); echo "$COMPREPLY"`;
  expect(run('bash', ['-c', bash]).trim()).toBe(word);

  const env = { PATH: `${toolkit.path('usr/bin')}:${process.env.PATH}`, HOME: makeTree().root, XDG_DATA_DIRS: share };
  expect(run('fish', ['-c', `complete -C '${line}'`], { env })).toMatch(new RegExp(`^${word}\t[^\n]*\n$`));

  // Only a terminal can press Tab, and the very first press must work.
  const zsh = `zmodload zsh/zpty; zpty shell zsh -f
    zpty -w shell 'fpath=(${share}/zsh/vendor-completions $fpath); autoload compinit; compinit -u -D; ${command}() { echo "<$1>" }'
    zpty -w shell $'${line}\\t'; zpty -r shell seen '*<[a-z-]*>*'; echo $seen`;
  expect(run('zsh', ['-fc', zsh], { env: { ...env, TERM: 'xterm' }, timeout: 120_000 })).toContain(`<${word}>`);
});

test("the unit passes systemd-analyze verify with NVIDIA's drop-in", () => {
  const units = makeTree({
    'thermanager.service': daemon
      .read('usr/lib/systemd/system/thermanager.service')
      .replaceAll('/usr/sbin/', daemon.path('usr/sbin/')),
    'thermanager.service.d/nvidia.conf': daemon.read('usr/share/thermanagerd/nvidia.conf'),
  });
  const env = { ...process.env, MANPATH: daemon.path('usr/share/man') };
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', units.path('thermanager.service')], { env });
  expect([status, String(stderr)]).toEqual([0, '']);
});

test('thermanagerd needs no Node, and neither package brings a config', () => {
  expect(run('dpkg-deb', ['--field', DAEMON_DEB, 'Depends', 'Pre-Depends', 'Recommends'])).not.toMatch(/node|therm/);
  for (const { root } of [daemon, toolkit]) expect(readdirSync(root).sort()).toEqual(['DEBIAN', 'usr']);
});

test.each([
  [['riscv'], {}, 'There is no package for "riscv". The targets are: x64, arm64, armv7.'],
  [[], { DEB_VERSION: 'new' }, '"new" is not a version'],
  [[], { DEB_MAINTAINER: 'me' }, 'DEB_MAINTAINER is "me"'],
  [[], { SOURCE_DATE_EPOCH: 'today' }, 'SOURCE_DATE_EPOCH is "today"'],
  [[], { PATH: '/nowhere' }, 'There is no dpkg-deb'],
])('the build refuses %j with %j', (args, variables, message) => {
  const options = { cwd: PROJECT, env: { ...process.env, ...variables }, encoding: 'utf8' };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/debian/build.js', ...args], options);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});
