import { Flags } from '@oclif/core';
import { MIN_INTERVAL_MS, parseDuration } from '../core/config/numbers.js';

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
      new Error(
        `"${text}" is not an interval: give milliseconds (ms), with a minimum of ${MIN_INTERVAL_MS} and a maximum of one day.`,
      ),
    );
  },
});
