// thermanagerd: the daemon, `restore` and `check` as one static program. `native/main.c` runs this file.
import '../core/system/quickjs/globals.js';
import { reportFailure } from '../cli/failure.js';
import { logcatDrained, useLogcatOf } from '../core/system/linux/logcat.js';
import { native } from '../core/system/quickjs/native.js';
import { exit, onUncaughtError } from '../core/system/quickjs/signals.js';
import { backupTimer, CHECK, DAEMON, RESTORE } from './commands.js';
import { helpFor } from './help.js';
import { print, wasAllPrinted } from './output.js';

/** `run` is here so that a command line of the toolkit works as it is. A config of such a name is given as ./NAME. */
const SUBCOMMANDS = new Map([
  ['run', DAEMON],
  ['restore', RESTORE],
  ['check', CHECK],
]);

async function main(args: string[]): Promise<number> {
  const [first = '', ...rest] = args;
  if (first === 'backup-timer') return backupTimer(rest);
  const named = SUBCOMMANDS.get(first);
  const beforeDashes = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined);
  const has = (...words: string[]) => beforeDashes.some((arg) => words.includes(arg));

  // A mistake in a service's flags has to reach logcat too, and is found before --root is known.
  if (named !== CHECK) useLogcatOf();
  if (has('-h', '--help') || first === 'help') print(helpFor(named ? [named] : [DAEMON, RESTORE, CHECK]));
  else if (has('-v', '--version')) print(`thermanagerd/${VERSION} linux-${native.architecture}`);
  else return named ? named.run(rest) : DAEMON.run(args);
  return 0;
}

function fail(error: unknown): void {
  const exitCode = reportFailure(error, undefined);
  void logcatDrained().finally(() => exit(exitCode));
}

onUncaughtError((error) => exit(reportFailure(error, undefined)));
// Once this file has run, the memory of its own code is free for the config.
setImmediate(() => void main(native.arguments.slice(1)).then((code) => exit(wasAllPrinted() ? code : code || 1), fail));
