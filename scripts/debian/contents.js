// What goes into each package. A `release` is `{ version, maintainer, time }`.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PROJECT, run } from '../daemon/tools.js';
import { executable, linkTo } from './archive.js';
import { daemonManual } from './daemon-manual.js';
import { manualPage } from './roff.js';
import { toolkitManuals } from './toolkit-manual.js';

const HOME = 'usr/share/thermanager';
const UNITS = 'usr/lib/systemd/system';
const APACHE_LICENCE = /^ *Apache License\s+Version 2\.0, January 2004[^]*?END OF TERMS AND CONDITIONS$/gm;

const read = (path) => readFileSync(join(PROJECT, path));
const readText = (path) => String(read(path));
const gzip = (text) => gzipSync(text, { level: 9 });

export async function daemonPackage(target, architecture, release) {
  const files = {
    ...commonFiles('thermanagerd', readText(`build/${target}/NOTICES`), [await daemonManual()], release),
    'usr/sbin/thermanagerd': executable(read(`build/${target}/thermanagerd`)),
    [`${UNITS}/thermanager.service`]: read('packaging/thermanagerd/thermanager.service'),
    // For those who try the name of the package.
    [`${UNITS}/thermanagerd.service`]: linkTo('thermanager.service'),
    'usr/share/thermanagerd/nvidia.conf': read('packaging/nvidia.conf'),
    'usr/share/lintian/overrides/thermanagerd': read('packaging/debian/thermanagerd.lintian-overrides'),
  };
  return describePackage('thermanagerd', architecture, files, release);
}

/** It leaves out koffi, which is native code, and V8's bytecode, which fits only the Node that made it. */
export async function toolkitPackage(release) {
  const manifest = JSON.parse(readText('oclif.manifest.json'));
  // oclif lists the commands in the order in which they happened to load.
  manifest.commands = Object.fromEntries(Object.entries(manifest.commands).sort(([a], [b]) => (a < b ? -1 : 1)));
  const manuals = toolkitManuals(manifest, JSON.parse(readText('package.json')).description);
  const files = {
    ...commonFiles('thermanager', readText('dist/NOTICES'), manuals, release),
    ...copyOf('bin', `${HOME}/bin`),
    ...copyOf('dist', `${HOME}/dist`, /\.cjs$/),
    ...copyOf('plants', `${HOME}/plants`),
    ...copyOf('schema', `${HOME}/schema`),
    ...(await completions()),
    [`${HOME}/package.json`]: read('package.json'),
    [`${HOME}/oclif.manifest.json`]: JSON.stringify(manifest),
    'usr/share/man/man1/thermanager-thermonitor.1.gz': linkTo('thermonitor.1.gz'),
  };
  for (const [command, script] of Object.entries(JSON.parse(readText('package.json')).bin)) {
    // It runs on the Node that the package depends on, whichever comes first on a user's PATH.
    files[`${HOME}/${script}`] = executable(readText(script).replace(/^#!.*/, '#!/usr/bin/node'));
    files[`usr/bin/${command}`] = linkTo(`../share/thermanager/${script}`);
  }
  return describePackage('thermanager', 'all', files, release);
}

function describePackage(name, architecture, files, { version, maintainer, time }) {
  const fields = `Package: ${name}\nVersion: ${version}\nArchitecture: ${architecture}\nMaintainer: ${maintainer}\n`;
  const control = fields + readText(`packaging/debian/${name}.control`);
  return { fileName: `${name}_${version}_${architecture}.deb`, control, files, time };
}

function commonFiles(name, notices, manuals, release) {
  const doc = `usr/share/doc/${name}`;
  const pages = manuals.map((page) => [
    `usr/share/man/man${page.section}/${page.name}.${page.section}.gz`,
    gzip(manualPage(page, release)),
  ]);
  return {
    ...maintainerScripts(name),
    ...Object.fromEntries(pages),
    ...copyOf('docs', doc),
    ...copyOf('example-configs', `${doc}/examples`),
    // Debian keeps one copy of that licence for all.
    [`${doc}/copyright`]: notices.replace(APACHE_LICENCE, 'The licence is in /usr/share/common-licenses/Apache-2.0.'),
    [`${doc}/changelog${release.version.includes('-') ? '.Debian' : ''}.gz`]: gzip(changelog(name, release)),
  };
}

function maintainerScripts(name) {
  const common = readText('packaging/debian/common.sh').trimEnd();
  const scripts = readdirSync(join(PROJECT, 'packaging/debian')).flatMap((file) => {
    const [, owner, script] = /^(\w+)\.((?:pre|post)(?:inst|rm))$/.exec(file) ?? [];
    if (owner !== name) return [];
    const text = readText(`packaging/debian/${file}`).replace('. ./common.sh', () => common);
    return [[`DEBIAN/${script}`, executable(text)]];
  });
  return Object.fromEntries(scripts);
}

function changelog(name, { version, maintainer, time }) {
  const date = new Date(time * 1000).toUTCString().replace('GMT', '+0000');
  const entry = "Built from the project's source, whose commits record the changes.";
  return `${name} (${version}) unstable; urgency=medium\n\n  * ${entry}\n\n -- ${maintainer}  ${date}\n`;
}

function copyOf(folder, destination, wanted = /./) {
  const paths = readdirSync(join(PROJECT, folder), { recursive: true }).filter(
    (path) => wanted.test(path) && statSync(join(PROJECT, folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [`${destination}/${path}`, read(`${folder}/${path}`)]));
}

/** Each shell loads a file by the name of the command, at its first completion. */
async function completions() {
  const scriptFor = (shell) => run([process.execPath, 'bin/run.js', 'completion', shell]);
  const [bash, zsh, fish] = await Promise.all(['bash', 'zsh', 'fish'].map(scriptFor));
  const fishFor = (command) => fish.match(new RegExp(`^complete -c ${command} .*\n`, 'gm')).join('');
  return {
    'usr/share/bash-completion/completions/thermanager': bash,
    'usr/share/bash-completion/completions/thermonitor': linkTo('thermanager'),
    // zsh runs the file as the function, so it must also do that first completion.
    'usr/share/zsh/vendor-completions/_thermanager': `${zsh}_thermanager "$@"\n`,
    'usr/share/fish/vendor_completions.d/thermanager.fish': fishFor('thermanager'),
    'usr/share/fish/vendor_completions.d/thermonitor.fish': fishFor('thermonitor'),
  };
}
