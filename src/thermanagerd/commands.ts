import { runBackupTimer } from '../cli/backup-timer.js';
import {
  CHECK_FLAGS,
  type FlagSpecs,
  type FlagValues,
  namedConfig,
  RESTORE_FLAGS,
  RUN_FLAGS,
} from '../cli/flag-specs.js';
import { runRestore } from '../cli/run-restore.js';
import { exitCodeOfReports, validateFiles } from '../cli/run-validation.js';
import { startDaemon } from '../cli/start-daemon.js';
import { jsonReport } from '../ui/finding-json.js';
import { renderReports } from '../ui/findings.js';
import { toJson } from '../ui/terminal.js';
import { restoreIfAbandoned } from './abandoned-outputs.js';
import { parseArguments, usageError } from './arguments.js';
import { notice, print } from './output.js';

/** The exit code for a config that cannot load, or cannot run on this machine. */
const CANNOT_START = 2;

export interface Subcommand {
  /** What follows "thermanagerd". */
  usage: string;
  summary: string;
  flags: FlagSpecs;
  /** Resolves to the exit code. */
  run: (args: string[]) => Promise<number>;
}

function subcommand<Specs extends FlagSpecs>(
  description: { usage: string; summary: string; flags: Specs; mostWords: number },
  run: (flags: FlagValues<Specs>, words: string[]) => Promise<number>,
): Subcommand {
  return {
    ...description,
    run(args) {
      const { flags, words } = parseArguments(args, description.flags);
      const extra = words[description.mostWords];
      if (extra !== undefined) throw usageError(`"${extra}" is one argument too many.`);
      return run(flags, words);
    },
  };
}

export const DAEMON = subcommand(
  {
    usage: '[CONFIG] [FLAGS]',
    summary:
      'Run the daemon, which reads the sensors and sets the fans and limits as the config says. SIGHUP makes it ' +
      'reload the config. On SIGINT or SIGTERM it hands the hardware back and stops. With --dry-run or --root, it ' +
      "never powers the machine off, and it only reports the config's exec and intent actions.",
    flags: RUN_FLAGS,
    mostWords: 1,
  },
  async (flags, [config]) => {
    const exitCode = await startDaemon(namedConfig(config, flags.config), flags);
    if (exitCode === CANNOT_START && !flags['dry-run']) await restoreIfAbandoned(flags.root);
    return exitCode;
  },
);

export const RESTORE = subcommand(
  {
    usage: 'restore [FLAGS]',
    summary: 'Put back the settings that a crashed or killed daemon left changed. It needs no config.',
    flags: RESTORE_FLAGS,
    mostWords: 0,
  },
  (flags) => runRestore(flags, { print, notice }),
);

export const CHECK = subcommand(
  {
    usage: 'check [CONFIG...] [FLAGS]',
    summary:
      'Find the mistakes in configs, as "thermanager validate" does. It never writes to a device. It exits with 1 ' +
      'if it finds an error, and with 2 if a file cannot be read.',
    flags: {
      ...CHECK_FLAGS,
      ignore: {
        helpValue: 'CODES',
        parse: (text: string) => [text],
        summary: 'Leave out the findings with these codes. Separate them with commas.',
      },
      json: { summary: 'Print the findings as JSON.' },
    },
    mostWords: Infinity,
  },
  async (flags, files) => {
    const reports = await validateFiles(files, flags);
    const text = flags.json ? toJson(jsonReport(reports), 2) : renderReports(reports, flags.verbose ?? false);
    if (text !== '') print(text);
    return exitCodeOfReports(reports);
  },
);

/** The daemon starts this one itself, during a halt. */
export async function backupTimer(args: string[]): Promise<number> {
  await runBackupTimer(args);
  return 0;
}
