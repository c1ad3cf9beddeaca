// Stand-ins for npm, apt and dpkg. They build and install nothing real, but hold each command against what the project
// has: its scripts, its targets, the packages that a build needs, and the names of the files that a build makes.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { TARGETS } from '../../../scripts/daemon/targets.js';
import { PROJECT } from '../files.js';
import { fail } from './session.js';
import { installedService } from './systemd.js';

const { name, version, scripts, files: shipped } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
const TARBALL = `${name}-${version}.tgz`;
const GLOBAL_MODULES = '/usr/local/lib/node_modules';
const DEBIAN_ARCHITECTURES = { x64: 'amd64', arm64: 'arm64', armv7: 'armhf' };
const HOST_PACKAGES = ['gcc', 'libc6-dev'];
const packagesFor = (target) => [...HOST_PACKAGES, ...TARGETS[target].packages.split(' and ')];

/** The content of the file that stands for a built daemon. */
export const BUILT_DAEMON = 'thermanagerd';

const markOf = (debianPackage) => `/var/lib/dpkg/info/${debianPackage}.list`;
const has = (session, file) => existsSync(session.path(file));
const needsRoot = ({ isRoot }, command) => isRoot || fail(`"${command}" needs sudo.`);

export const SUBSTITUTIONS = {
  '$(npm root -g)': () => GLOBAL_MODULES,
  '$(sudo npm root -g)': () => GLOBAL_MODULES,
  '$(npm pack --silent)': (session) => (session.write(TARBALL, ''), TARBALL),
};

/** As in the real build, the targets are those that are named, or else those that have their compiler. */
function build(script, named, session) {
  const canBuild = (target) => packagesFor(target).every((each) => has(session, markOf(each)));
  const targets = named.length > 0 ? named : Object.keys(DEBIAN_ARCHITECTURES).filter(canBuild);
  if (targets.length === 0 || !targets.every(canBuild)) fail('The page has not installed the compilers for this.');
  for (const target of targets) {
    session.write(`build/${target}/thermanagerd`, BUILT_DAEMON);
    if (script === 'build:deb') session.write(`build/thermanagerd_${version}_${DEBIAN_ARCHITECTURES[target]}.deb`, '');
  }
  if (script === 'build:deb') session.write(`build/${name}_${version}_all.deb`, '');
}

export function npm(args, session, context) {
  const line = args.join(' ');
  if (line === 'ci') return session.write('node_modules/.package-lock.json', '');
  if (line === `uninstall --global ${name}`) {
    needsRoot(context, 'npm uninstall');
    return rmSync(session.path(`${GLOBAL_MODULES}/${name}`), { recursive: true });
  }
  if (!has(session, 'node_modules')) fail(`"npm ${line}" needs "npm ci" first.`);
  if (line === `install --global ./${TARBALL}`) {
    needsRoot(context, 'npm install');
    const unit = 'packaging/thermanager.service';
    if (shipped.includes('packaging')) session.write(`${GLOBAL_MODULES}/${name}/${unit}`, session.read(unit));
    return;
  }
  const [, script, rest] = /^(?:run |(?=start$|test$))(\S+)(?: -- (.*))?$/.exec(line) ?? [];
  if (!Object.hasOwn(scripts, script)) fail(`"npm ${line}" runs no script of package.json.`);
  if (script.startsWith('build:')) build(script, rest?.split(' ') ?? [], session);
}

function installDeb(pattern, session) {
  const wanted = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
  const file = readdirSync(session.path('build')).find((each) => wanted.test(`./build/${each}`));
  const [debianPackage] = basename(file ?? fail(`The build makes no ${pattern}.`)).split('_');
  session.write(markOf(debianPackage), '');
  if (debianPackage !== 'thermanagerd') return;
  for (const [unit, text] of Object.entries(installedService())) session.write(`/${unit}`, text);
}

export function apt([verb, ...names], session, context) {
  needsRoot(context, 'apt');
  if (verb === 'update') return;
  if (verb === 'remove') return names.forEach((each) => rmSync(session.path(markOf(each))));
  if (verb !== 'install') fail(`Nothing stands in for "apt ${verb}".`);
  const known = ['adb', ...Object.keys(DEBIAN_ARCHITECTURES).flatMap(packagesFor)];
  for (const each of names) {
    const [, architecture] = each.split(':');
    if (architecture && !has(session, `/var/lib/dpkg/${architecture}`)) fail(`dpkg does not know ${architecture} yet.`);
    if (each.endsWith('.deb')) installDeb(each, session);
    else session.write(markOf(known.includes(each) ? each : fail(`Nothing needs the package ${each}.`)), '');
  }
}

export function dpkg([flag, architecture], session, context) {
  needsRoot(context, 'dpkg');
  if (flag !== '--add-architecture') fail(`Nothing stands in for "dpkg ${flag}".`);
  session.write(`/var/lib/dpkg/${architecture}`, '');
}
