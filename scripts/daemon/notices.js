// The notices of all that is linked into thermanagerd.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatNotices, npmNotices } from '../notices.js';

const MUSL_COPYRIGHT_FILES = ['/usr/share/doc/musl-dev/copyright', '/usr/share/licenses/musl/COPYRIGHT'];

const LIBGCC = `Copyright (C) Free Software Foundation, Inc.

libgcc and GCC's start-up files are under the GNU General Public License,
version 3 or later, with the GCC Runtime Library Exception, version 3.1. The
exception lets a program that GCC has compiled be passed on under its own terms.

The licence: https://www.gnu.org/licenses/gpl-3.0.html, and on Debian
/usr/share/common-licenses/GPL-3
The exception: https://www.gnu.org/licenses/gcc-exception-3.1.html`;

/** `inputs` are the files of the bundle. */
export function daemonNotices(quickjs, inputs) {
  return formatNotices('thermanagerd', [
    ...quickjsNotices(quickjs.directory),
    { title: 'musl, the C library (MIT and others)', text: muslCopyright() },
    { title: 'libgcc (GPL-3.0-or-later WITH GCC-exception-3.1)', text: LIBGCC },
    ...npmNotices(inputs),
  ]);
}

function quickjsNotices(directory) {
  const read = (file) => readFileSync(join(directory, file), 'utf8');
  const licence = read('LICENSE');
  // Some files name an author whom the licence file does not.
  const sources = readdirSync(directory).filter((file) => /\.[ch]$/.test(file));
  const claims = sources.flatMap((file) => [...read(file).matchAll(/^ \* (Copyright \(c\) [\d-]+ (.+))$/gm)]);
  const others = new Set(claims.filter(([, , author]) => !licence.includes(author)).map(([, line]) => line));
  const addition = others.size > 0 ? `\nParts, under the same terms:\n${[...others].sort().join('\n')}` : '';
  const [unicode] = /^UNICODE LICENSE[^]*?(?=\*\/)/m.exec(read('libunicode-table.h')) ?? [];
  return [
    { title: 'QuickJS-ng (MIT)', text: licence + addition },
    ...(unicode ? [{ title: "Unicode's character tables, in QuickJS-ng (Unicode licence)", text: unicode }] : []),
  ];
}

function muslCopyright() {
  const named = process.env.MUSL_COPYRIGHT;
  const places = named ? [named] : MUSL_COPYRIGHT_FILES;
  const file = places.find(existsSync);
  if (file) return readFileSync(file, 'utf8');
  throw new Error(`musl's notice is not at ${places.join(' or ')}. Set MUSL_COPYRIGHT to its COPYRIGHT file.`);
}
