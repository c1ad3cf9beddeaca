import { Errors, Flags } from '@oclif/core';
import { MIN_INTERVAL_MS, parseDuration } from '../core/text/numbers.js';
import { UserError } from '../core/errors.js';

export const configFlag = Flags.string({
  char: 'c',
  helpValue: 'FILE',
  summary: 'The config. Default: $THERMANAGER_CONFIG, else the first thermanager.xml in the usual places.',
});

export const rootFlag = Flags.string({
  helpValue: 'DIR',
  summary: 'Put DIR before every system path, to work on a copy of /sys.',
});

const LONGEST_INTERVAL_MS = 86_400_000;

/** Milliseconds, as a bare number or a duration such as `2s`. */
export const intervalFlag = Flags.custom<number>({
  helpValue: 'MS',
  parse: (text) => {
    const milliseconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : (parseDuration(text) ?? NaN) * 1000;
    if (milliseconds >= MIN_INTERVAL_MS && milliseconds <= LONGEST_INTERVAL_MS) return Promise.resolve(milliseconds);
    return Promise.reject(
      new Errors.CLIError(
        `"${text}" is not an interval: give milliseconds (ms), with a minimum of ${MIN_INTERVAL_MS} and a maximum of one day.`,
      ),
    );
  },
});

/** Seconds, from a duration with its unit. */
export const durationFlag = Flags.custom<number>({
  helpValue: 'DURATION',
  parse: (text) => {
    const seconds = parseDuration(text) ?? 0;
    if (seconds > 0 && seconds * 1000 <= LONGEST_INTERVAL_MS) return Promise.resolve(seconds);
    return Promise.reject(
      new Errors.CLIError(`"${text}" is not a duration: give one with its unit, such as 500ms, 30s or 2min.`),
    );
  },
});

/** The config as the argument or the flag names it. */
export function namedConfig(argument: string | undefined, flag: string | undefined): string | undefined {
  if (argument === undefined || flag === undefined || argument === flag) return argument ?? flag;
  throw new UserError(`Two configs are named: ${argument} and ${flag}.`, { hint: 'Name one.' });
}
