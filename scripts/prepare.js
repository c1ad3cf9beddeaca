// Builds on install. "npm install --global GIT-URL" needs help first: npm passes --global on to the install that
// should fetch the clone's own dependencies, which fetches none and links the temporary clone into the prefix instead.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { npm_config_global: isGlobal, npm_config_global_prefix: prefix, npm_execpath: npm } = process.env;
const here = process.cwd();

if (isGlobal === 'true' && !existsSync('node_modules/esbuild')) {
  const flags = ['--global=false', '--prefix', here, '--include=dev', '--ignore-scripts'];
  execFileSync(process.execPath, [npm, 'ci', ...flags], { stdio: 'inherit' });
}
await import('./build.js');

// The package would be unpacked through that link, and be deleted with the clone. npm runs this script once inside
// the install that makes the link, and once after it.
const isAfterInnerInstall = process.env._PACOTE_NO_PREPARE_ === undefined && basename(here).startsWith('git-clone');
const installed = join(prefix ?? '', 'lib/node_modules/thermanager');
if (isAfterInnerInstall && existsSync(installed) && realpathSync(installed) === here) {
  unlinkSync(installed);
  mkdirSync(installed);
  // Making the link has deleted the dependencies that npm had unpacked there. Without koffi the daemon could only poll.
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  for (const [path, { dev }] of Object.entries(packages))
    if (path !== '' && !dev && existsSync(path)) cpSync(path, join(installed, path), { recursive: true });
}
