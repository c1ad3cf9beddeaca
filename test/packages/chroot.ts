// A machine without systemd to install packages on. Its /sys is made of ordinary files, its /run is its own, it has no
// program that could power off, and it sees no process or network of the host. Making it takes root.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { boardFiles } from '../support/board.js';
import { makeTree, temporaryDirectory } from '../support/files.js';
import { DAEMON_DEB, dpkgStatus, TOOLKIT_DEB, writeUpgrade } from './debs.js';

const PATH = '/usr/sbin:/usr/bin:/sbin:/bin';
/** All but Node are in Debian's essential packages or in init-system-helpers, so a script that needs another fails. */
const PROGRAMS = `sh dpkg dpkg-deb dpkg-split dpkg-query tar diff ldconfig start-stop-daemon perl deb-systemd-helper
  cat cut env grep ln mkdir readlink rm sed sleep stat timeout tr`.split(/\s+/);

let template;

function makeTemplate() {
  const tree = makeTree();
  const copy = (from, to = from) => cpSync(from, tree.path(to), { dereference: true, recursive: true });
  const find = (name) => execFileSync('sh', ['-c', `command -v ${name}`], { env: { PATH }, encoding: 'utf8' }).trim();
  const programs = [...PROGRAMS.map((name) => [find(name), name]), [process.execPath, 'node']];
  for (const [file, name] of programs) copy(file, `usr/bin/${name}`);
  const libraries = spawnSync(
    'ldd',
    programs.map(([file]) => file),
    { encoding: 'utf8' },
  ).stdout;
  for (const library of new Set(libraries.match(/\/\S+(?= \(0x)/g))) copy(library);
  copy('/usr/lib/x86_64-linux-gnu/perl-base');
  copy(DAEMON_DEB, 'thermanagerd.deb');
  copy(TOOLKIT_DEB, 'thermanager.deb');
  writeUpgrade(tree.path('upgrade.deb'));
  tree.write('bin', { link: 'usr/bin' });
  for (const folder of ['proc', 'run', 'tmp', 'dev', 'etc', 'usr/sbin', 'var/lib/dpkg/updates', 'var/lib/dpkg/info']) {
    mkdirSync(tree.path(folder), { recursive: true });
  }
  tree.write('dev/null', '');
  return tree.root;
}

/** Resolves to a tree on a board at 80 °C, whose `sh` runs a command inside. It all ends with the test. */
export async function startChroot(files = {}) {
  const root = temporaryDirectory();
  execFileSync('cp', ['--archive', '--link', `${(template ??= makeTemplate())}/.`, root]);
  const accounts = { 'etc/passwd': 'root:x:0:0::/:/bin/sh\n', 'etc/group': 'root:x:0:\n' };
  const tree = makeTree({ ...boardFiles(80000), ...accounts, 'var/lib/dpkg/status': dpkgStatus(), ...files }, root);
  for (const [file, text] of Object.entries(files))
    if (String(text).startsWith('#!')) chmodSync(tree.path(file), 0o755);

  const setUp = 'mount -t proc -o ro proc "$0/proc" && mount --bind /dev/null "$0/dev/null" && echo ready && read end';
  const holder = spawn('unshare', ['--mount', '--pid', '--net', '--kill-child', 'sh', '-c', setUp, root], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(holder, 'close');
  onTestFinished(async () => void (holder.stdin.end(), await closed));
  const [ready] = await Promise.race([once(holder.stdout, 'data'), closed]);
  if (String(ready) !== 'ready\n') throw new Error('Cannot make namespaces. These tests need root.');

  const namespaces = Object.entries({ mount: 'mnt', net: 'net', pid: 'pid_for_children' });
  const enter = namespaces.map(([kind, file]) => `--${kind}=/proc/${holder.pid}/ns/${file}`);
  const sh = (command) => {
    const args = [...enter, 'chroot', root, '/bin/sh', '-c', `exec 2>&1; ${command}`];
    const { status, stdout } = spawnSync('nsenter', args, { env: { PATH }, encoding: 'utf8' });
    return { status, output: stdout };
  };
  /** Returns the output, and throws if the command fails. */
  const must = (command) => {
    const { status, output } = sh(command);
    if (status !== 0) throw new Error(`"${command}" ended with ${status}:\n${output}`);
    return output;
  };
  return { ...tree, sh, must };
}
