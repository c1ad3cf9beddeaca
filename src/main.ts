import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Config, run, settings } from '@oclif/core';
import { reportFailure } from './cli/failure.js';
import { asksForHelp, showHelp } from './cli/help.js';
import { UserError } from './core/base/errors.js';
import { exitOnceWritten } from './core/system/node/exit.js';
import { didYouMean } from './core/text/nearest.js';

/** Runs from a bundle in `dist/commands`. */
export async function main(argv: string[]): Promise<void> {
  settings.enableAutoTranspile = false;
  // Without it oclif looks the user up, and fails for one that a container has no entry for.
  process.env.SHELL ??= '/bin/sh';
  try {
    const config = await Config.load({ root: fileURLToPath(new URL('../..', import.meta.url)), userPlugins: false });
    argv = withCommand(argv, config.commandIDs);
    await (asksForHelp(argv) ? showHelp(argv, config) : run(argv, config));
  } catch (error) {
    process.exitCode = reportFailure(error, argv[0]);
  }
  exitOnceWritten();
}

/** Spells out Sony's form, `thermanager CONFIG`, and `help COMMAND`. */
function withCommand(argv: string[], commands: string[]): string[] {
  const [first, ...rest] = argv;
  if (first === undefined || commands.includes(first) || /^(-h|--help|-v|--version)$/.test(first)) return argv;
  if (first === 'help') return [...rest, '--help'];

  const looksLikeConfig = (word: string) => /\/|\.xml$/i.test(word) || existsSync(word);
  const isSonyForm = first.startsWith('-')
    ? rest.some(looksLikeConfig) && !rest.some((word) => commands.includes(word))
    : looksLikeConfig(first);
  if (isSonyForm) return ['run', ...argv];

  throw new UserError(
    first.startsWith('-') ? `A command must come before ${first}.` : `There is no command "${first}".`,
    {
      hint: `${didYouMean(first, commands)}The commands are: ${commands.join(', ')}.`,
    },
  );
}
