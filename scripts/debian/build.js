// Builds the Debian packages into build/: the toolkit, and thermanagerd for the targets that are named, or else for
// each that has a compiler here.
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { versionOf } from '../daemon/compile.js';
import { TARGETS } from '../daemon/targets.js';
import { PROJECT, run } from '../daemon/tools.js';
import { writeArchive } from './archive.js';
import { daemonPackage, toolkitPackage } from './contents.js';

const ARCHITECTURES = { x64: 'amd64', arm64: 'arm64', armv7: 'armhf' };
/** The project has no address. This domain is reserved, so that it can never be anyone's. */
const MAINTAINER = 'The thermanager contributors <contributors@thermanager.invalid>';

async function describeRelease() {
  const { DEB_VERSION, DEB_MAINTAINER, SOURCE_DATE_EPOCH } = process.env;
  const manifest = join(PROJECT, 'package.json');
  // For Debian, only a tilde puts a pre-release before its release.
  const version = DEB_VERSION || JSON.parse(readFileSync(manifest, 'utf8')).version.replaceAll('-', '~');
  if (!/^\d[A-Za-z\d.+~-]*$/.test(version)) throw new Error(`"${version}" is not a version such as 1.2.0 or 1.2.0-1.`);
  const maintainer = DEB_MAINTAINER || MAINTAINER;
  if (!/^.+ <.+@.+>$/.test(maintainer)) throw new Error(`DEB_MAINTAINER is "${maintainer}", and not "NAME <ADDRESS>".`);
  const lastChange = () =>
    run(['git', 'log', '-1', '--format=%ct']).catch(() => String(Math.floor(statSync(manifest).mtimeMs / 1000)));
  const time = (SOURCE_DATE_EPOCH || (await lastChange())).trim();
  if (!/^\d{1,11}$/.test(time)) throw new Error(`SOURCE_DATE_EPOCH is "${time}", and not a number of seconds.`);
  return { version, maintainer, time: Number(time) };
}

/** Builds them afresh, so that no program of an earlier source is packed. Resolves to the targets that were built. */
async function buildDaemons(named) {
  const known = Object.keys(ARCHITECTURES);
  const unknown = named.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no package for "${unknown}". The targets are: ${known.join(', ')}.`);
  const { status } = spawnSync(process.execPath, ['scripts/daemon/build.js', ...named], {
    cwd: PROJECT,
    stdio: 'inherit',
  });
  if (status !== 0) throw new Error('thermanagerd could not be built, so no package was.');
  const wanted = named.length > 0 ? [...new Set(named)] : known;
  const compilers = await Promise.all(wanted.map((name) => versionOf(TARGETS[name])));
  return wanted.filter((_, index) => compilers[index] !== undefined);
}

async function pack(contents) {
  const output = join(PROJECT, 'build', contents.fileName);
  await writeArchive(output, contents);
  console.log(`build/${contents.fileName}: ${statSync(output).size} bytes`);
}

try {
  await run(['dpkg-deb', '--version']).catch(() => {
    throw new Error('There is no dpkg-deb. It is in the package dpkg, on other distributions too.');
  });
  const release = await describeRelease();
  const targets = await buildDaemons(process.argv.slice(2));
  const packages = [
    toolkitPackage(release),
    ...targets.map((name) => daemonPackage(name, ARCHITECTURES[name], release)),
  ];
  await Promise.all(packages.map((contents) => contents.then(pack)));
} catch (error) {
  console.error(`Error: ${error.message}`);
  process.exitCode = 1;
}
