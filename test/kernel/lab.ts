import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PROJECT, temporaryDirectory } from '../support/files.js';

const CACHE = join(PROJECT, '.cache/kernel');
const MODULES = join(PROJECT, '.cache/thermlab');
const HERE = join(PROJECT, 'test/kernel');
const GUEST_TIME_LIMIT_MS = 800_000;
const KERNEL_OPTIONS = [
  'console=ttyS0 quiet panic=-1 thermlab_guest=1',
  // On a busy host that check fails, and the guest's programs can then print nothing on its console.
  'no_timer_check',
  // These only save time under emulation.
  'mitigations=off cryptomgr.notests',
];

function run(program, args, options = {}) {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  return execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26, env, ...options });
}

function dependencies(name, pattern) {
  const names = [...run('apt-cache', ['depends', name]).matchAll(/Depends: (\S+)/g)].map((match) => match[1]);
  return names.filter((each) => pattern.test(each));
}

/** Downloads a Debian kernel and only unpacks it. `flavour` is what follows `linux-image-` in its metapackage. */
function unpackKernel(flavour) {
  const [image] = dependencies(`linux-image-${flavour}`, /^linux-image-/);
  const release = image.replace('linux-image-', '');
  const root = join(CACHE, release);
  if (existsSync(join(root, 'unpacked'))) return { release, root };

  const downloads = temporaryDirectory();
  const headers = `linux-headers-${release}`;
  run('apt-get', ['download', image, headers, ...dependencies(headers, /^linux-(headers|kbuild)-/)], {
    cwd: downloads,
  });
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  for (const file of readdirSync(downloads)) run('dpkg', ['-x', join(downloads, file), root]);
  if (!existsSync(join(root, 'lib'))) symlinkSync('usr/lib', join(root, 'lib'));
  const makefile = join(root, 'usr/src', headers, 'Makefile');
  writeFileSync(makefile, readFileSync(makefile, 'utf8').replaceAll('/usr/src', join(root, 'usr/src')));
  run('depmod', ['-b', root, release]);
  writeFileSync(join(root, 'unpacked'), '');
  return { release, root };
}

/** Compiled once for each kernel and each state of its source. */
function buildModule({ release, root }) {
  const hash = createHash('sha256');
  for (const file of readdirSync(join(HERE, 'module')).sort()) hash.update(readFileSync(join(HERE, 'module', file)));
  const digest = hash.digest('hex');
  const module = join(MODULES, `${release}-${digest.slice(0, 16)}.ko`);
  if (existsSync(module)) return module;

  const build = temporaryDirectory();
  cpSync(join(HERE, 'module'), build, { recursive: true });
  const headers = join(root, 'usr/src', `linux-headers-${release}`);
  run('make', ['-C', headers, `M=${build}`, 'CONFIG_DEBUG_INFO_BTF_MODULES=', 'modules']);
  cpSync(join(build, 'thermlab.ko'), module);
  return module;
}

/** busybox, thermanagerd and our module. A guest that shares no folder boots much faster without Node. */
function buildInitramfs(kernel, init, hasShares) {
  const tree = temporaryDirectory();
  const put = (from, to = from) => {
    mkdirSync(dirname(join(tree, to)), { recursive: true });
    cpSync(from, join(tree, to), { dereference: true });
  };
  put('/bin/busybox');
  put(join(PROJECT, 'build/x64/thermanagerd'), 'bin/thermanagerd');
  put(buildModule(kernel), 'thermlab.ko');
  put(join(HERE, 'guest', init), 'init');
  if (hasShares) addNodeAndSharing(kernel, tree, put);
  else cpSync(join(HERE, 'guest'), join(tree, 'guest'), { recursive: true });

  const archive = join(temporaryDirectory(), 'initramfs');
  run('cpio', ['-o', '-H', 'newc', '-O', archive], { cwd: tree, input: run('find', ['.'], { cwd: tree }) });
  return archive;
}

function addNodeAndSharing(kernel, tree, put) {
  put(process.execPath, 'bin/node');
  for (const [library] of run('ldd', [process.execPath]).matchAll(/\/\S+/g)) put(library);

  const wanted = ['-d', kernel.root, '-S', kernel.release, '--show-depends', '-a', 'virtio_pci', '9pnet_virtio', '9p'];
  const modules = new Set([...run('modprobe', wanted).matchAll(/^insmod (\S+)/gm)].map((match) => match[1]));
  [...modules].forEach((file, index) => {
    const copy = `modules/${String(index).padStart(2, '0')}-${basename(file)}`;
    put(file, copy);
    if (copy.endsWith('.xz')) run('xz', ['-d', join(tree, copy)]);
  });
}

/**
 * Boots the kernel under QEMU, with `shares` read-only by their tags. `variables` go to the
 * environment of `init`. Resolves to all that its console printed, which is also added to the file in $GUEST_CONSOLE.
 */
export function boot(flavour, init, shares, variables = {}) {
  const kernel = unpackKernel(flavour);
  const machine = '-accel tcg,thread=multi -cpu qemu64 -smp 2 -m 1024 -nic none -display none -monitor none';
  const assignments = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  const qemu = spawn(
    'qemu-system-x86_64',
    [
      ...`${machine} -serial stdio -no-reboot`.split(' '),
      ...['-kernel', join(kernel.root, 'boot', `vmlinuz-${kernel.release}`)],
      ...['-initrd', buildInitramfs(kernel, init, Object.keys(shares).length > 0)],
      ...['-append', [...KERNEL_OPTIONS, ...assignments].join(' ')],
      ...Object.entries(shares).flatMap(([tag, path]) => [
        '-virtfs',
        `local,path=${path},mount_tag=${tag},security_model=none,readonly=on,multidevs=remap`,
      ]),
    ],
    { stdio: ['ignore', 'pipe', 'inherit'], timeout: GUEST_TIME_LIMIT_MS, killSignal: 'SIGKILL' },
  );
  let output = '';
  qemu.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  if (process.env.GUEST_CONSOLE) qemu.stdout.on('data', (text) => appendFileSync(process.env.GUEST_CONSOLE, text));
  return new Promise((resolve, reject) => qemu.on('error', reject).on('close', () => resolve(output)));
}

/** What the guest saw in one scenario, from its `RESULT {json}` line. Throws if it did not get through it. */
export function resultIn(output, name) {
  const results = [...output.matchAll(/RESULT (\{.*\})\r?$/gm)].map((match) => JSON.parse(match[1]));
  const result = results.find((each) => each.name === name);
  if (!result || result.failed) throw new Error(result ? `${result.failed}\n${result.log}` : output);
  return result;
}
