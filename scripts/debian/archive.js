// Packs files into a .deb, without root, and with nothing in it that depends on who built it, where or when.
import { createHash } from 'node:crypto';
import { chmodSync, lutimesSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { run } from '../daemon/tools.js';

export const executable = (content) => ({ content, mode: 0o755 });
export const linkTo = (link) => ({ link });
const isContent = (file) => typeof file === 'string' || Buffer.isBuffer(file);

/**
 * `files` has a content, an `executable` or a `linkTo` for each path. Those under DEBIAN/ are the maintainer scripts.
 * `control` lacks only the size, and `time` is in seconds.
 */
export async function writeArchive(output, { control, files, time }) {
  const entries = Object.keys(files)
    .sort()
    .map((path) => ({ path, ...(isContent(files[path]) ? { content: files[path] } : files[path]) }));
  const installed = entries.filter(({ path, link }) => !link && !path.startsWith('DEBIAN/'));
  const kibibytes = installed.reduce((sum, { content }) => sum + Math.ceil(Buffer.byteLength(content) / 1024), 0);
  const sums = installed.map(({ path, content }) => `${createHash('md5').update(content).digest('hex')}  ${path}\n`);
  entries.push(
    { path: 'DEBIAN/control', content: control.replace(/^Description:/m, `Installed-Size: ${kibibytes}\n$&`) },
    { path: 'DEBIAN/md5sums', content: sums.join('') },
  );

  const tree = mkdtempSync(join(tmpdir(), 'thermanager-deb-'));
  try {
    layOut(tree, entries, time);
    // The threads of xz are fixed, since its output differs between one and several.
    const pack = ['dpkg-deb', '--root-owner-group', '-Zxz', '--threads-max=1', '--build', tree, `${output}.new`];
    await run(pack, { env: { PATH: process.env.PATH, SOURCE_DATE_EPOCH: String(time) } });
    renameSync(`${output}.new`, output);
  } finally {
    rmSync(tree, { recursive: true, force: true });
  }
}

function layOut(tree, entries, time) {
  for (const { path, content, link } of entries) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    if (link) symlinkSync(link, join(tree, path));
    else writeFileSync(join(tree, path), content);
  }
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  for (const path of ['', ...readdirSync(tree, { recursive: true })]) {
    const { link, mode = 0o644 } = byPath.get(path) ?? { mode: 0o755 };
    if (!link) chmodSync(join(tree, path), mode);
    lutimesSync(join(tree, path), time, time);
  }
}
