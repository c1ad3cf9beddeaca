// What stands in for the programs that the manual calls. Each gets the words after its name, the session, and
// `{ input, shown, isRoot }`. It works on the made-up tree, and refuses what the real program would refuse.
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { apt, dpkg, npm, SUBSTITUTIONS } from './installers.js';
import { linesOf } from './page.js';
import { fail } from './session.js';
import { journalctl, systemctl } from './systemd.js';

const NEED_ROOT = ['run', 'restore', 'drill', 'calibrate'];

/** The flags and the other words. `flags` names each letter, with a colon after one that takes a value. */
export function shortFlags(args, flags = '') {
  const options = [...flags.matchAll(/(\w)(:?)/g)].map(([, short, colon]) => [
    short,
    { short, type: colon ? 'string' : 'boolean' },
  ]);
  return parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true });
}

function writeAs({ isRoot }, session, file, content, makesFolders = false) {
  if (file.startsWith('/') && !isRoot) fail(`Writing ${file} needs sudo.`);
  if (!makesFolders && !existsSync(session.path(`${file}/..`))) fail(`The folder of ${file} does not exist.`);
  session.write(file, content);
}

function copy(args, session, context) {
  const { values, positionals } = shortFlags(args, 'Dm:');
  const [from, to] = positionals.length === 2 ? positionals : fail('Name one file and its destination.');
  const isFolder = to.endsWith('/') || statSync(session.path(to), { throwIfNoEntry: false })?.isDirectory();
  writeAs(context, session, isFolder ? `${to}/${basename(from)}` : to, session.read(from), values.D);
}

function thermanager(args, session, context) {
  const isHarmless = args.some((word) => ['--dry-run', '--demo', '--help'].includes(word));
  if (NEED_ROOT.includes(args[0]) && !isHarmless && !context.isRoot) fail(`"thermanager ${args[0]}" needs sudo.`);
  return session.toolkit(args, context);
}

export const PROGRAMS = {
  thermanager,
  /** A recording would go on until Ctrl-C. */
  thermonitor: (args, session) =>
    session.toolkit([
      'thermonitor',
      ...args,
      ...(args.includes('--count') ? [] : ['--count', '2', '--interval', '10']),
    ]),
  systemctl,
  npm,
  apt,
  dpkg,
  ...SUBSTITUTIONS,
  journalctl,
  sudo: (args, session, context) => session.call(args, { ...context, isRoot: true }),
  install: copy,
  cp: copy,
  echo: (args) => `${args.join(' ')}\n`,
  cat: (files, session) => files.map((file) => session.read(file)).join(''),
  tee([file, ...rest], session, context) {
    if (rest.length > 0) fail('The stand-in for tee takes one file, and no flags.');
    writeAs(context, session, file, context.input);
    return context.input;
  },
  grep(args, session, { input }) {
    const { values, positionals } = shortFlags(args, 'iE');
    const pattern = new RegExp(positionals[0], values.i ? 'i' : '');
    const found = linesOf(input ?? session.read(positionals[1])).filter((line) => pattern.test(line));
    return { code: found.length > 0 ? 0 : 1, output: found.map((line) => `${line}\n`).join('') };
  },
};
