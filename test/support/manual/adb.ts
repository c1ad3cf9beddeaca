// A stand-in for adb. The phone is the made-up machine, and the toolkit runs in the place of thermanagerd.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { CHECK_FLAGS, RUN_FLAGS } from '../../../src/cli/flag-specs.js';
import { parseArguments } from '../../../src/thermanagerd/arguments.js';
import { BUILT_DAEMON } from './installers.js';
import { fail } from './session.js';

/** What Sony's service starts at boot. */
export const SONY = { program: '/vendor/bin/thermanager', config: '/vendor/etc/thermanager.xml' };

/** The toolkit's words for a command line of thermanagerd, once thermanagerd's own parser has taken it. */
function forToolkit(args) {
  const [command, flags, rest] =
    args[0] === 'check' ? ['validate', CHECK_FLAGS, args.slice(1)] : ['run', RUN_FLAGS, args];
  parseArguments(rest, flags);
  return [command, ...rest];
}

export function standInForAdb() {
  let access = 'user';
  const verbs = {
    root: () => void (access = 'root'),
    remount: () => void (access = access === 'user' ? fail('"adb remount" needs "adb root".') : 'remounted'),
    pull: ([from, to = basename(from)], session) => session.write(to, session.read(from)),
    push([from, to], session) {
      if (!to.startsWith('/data/') && access !== 'remounted') fail(`${to} is read-only before "adb remount".`);
      session.write(to.endsWith('/') ? to + basename(from) : to, session.read(from));
    },
    shell(words, session, context) {
      const [program, ...args] = words[0] === '-t' ? words.slice(1) : words;
      if (program === 'chmod') return void (existsSync(session.path(args[1])) || fail(`There is no ${args[1]}.`));
      if (session.read(program) !== BUILT_DAEMON) fail(`${program} is not thermanagerd.`);
      return session.toolkit(forToolkit(args), context);
    },
    async reboot(_, session) {
      access = 'user';
      await session.service?.stop('SIGTERM');
      const isOurs = session.read(SONY.program) === BUILT_DAEMON;
      session.service = isOurs ? session.startToolkit(['run', SONY.config]) : undefined;
      await session.service?.settled();
    },
    'wait-for-device': ([verb, ...args], session, context) => verbs[verb](args, session, context),
    logcat(args, { service }) {
      if (args.join(' ') !== '-s thermanager') fail('The daemon logs under the tag "thermanager".');
      if (!service || service.hasEnded()) fail(`The daemon is not running. ${service?.output() ?? ''}`);
    },
  };
  return ([verb, ...args], session, context) =>
    (verbs[verb] ?? fail(`Nothing stands in for "adb ${verb}".`))(args, session, context);
}
