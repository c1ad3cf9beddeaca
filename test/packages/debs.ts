import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeTree, PROJECT, temporaryDirectory } from '../support/files.js';

export const VERSION = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8')).version;

export const built = (name, architecture) => join(PROJECT, 'build', `${name}_${VERSION}_${architecture}.deb`);
export const DAEMON_DEB = built('thermanagerd', 'amd64');
export const TOOLKIT_DEB = built('thermanager', 'all');

/** The files of a package, and its maintainer scripts in DEBIAN. Nothing of it is run. */
export function unpack(deb) {
  const tree = makeTree({}, join(temporaryDirectory(), 'package'));
  execFileSync('dpkg-deb', ['--raw-extract', deb, tree.root]);
  return tree;
}

/** Writes a later version of thermanagerd, whose program has other bytes. */
export function writeUpgrade(output) {
  const tree = unpack(DAEMON_DEB);
  tree.write('DEBIAN/control', `${tree.read('DEBIAN/control').replace(/^Version: .*/m, '$&+1')}\n`);
  appendFileSync(tree.path('usr/sbin/thermanagerd'), 'upgraded');
  execFileSync('dpkg-deb', ['--root-owner-group', '-Znone', '--build', tree.root, output]);
}

/** dpkg's database on a machine that has what the packages depend on. */
export function dpkgStatus(nodeVersion = process.versions.node) {
  const entry = (name, version) =>
    `Package: ${name}\nStatus: install ok installed\nArchitecture: all\nVersion: ${version}\n` +
    `Maintainer: none\nDescription: copied from the host\n\n`;
  return entry('init-system-helpers', '1.65') + entry('nodejs', nodeVersion);
}
