import { Errors, Flags } from '@oclif/core';
import { UserError } from '../core/base/errors.js';

/** A flag for a number within a range. `what` names it in the error, with its unit. */
export function numberFlag(what: string, least: number, most: number) {
  return Flags.custom<number>({
    parse: (text) => {
      const value = /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : NaN;
      if (value >= least && value <= most) return Promise.resolve(value);
      return Promise.reject(new Errors.CLIError(`"${text}" is not ${what}: give a number from ${least} to ${most}.`));
    },
  });
}

export const celsiusFlag = numberFlag('a temperature in °C', -50, 200);

export const forceFlag = Flags.boolean({ summary: 'Replace the output file if it exists.' });

/** Reads the values of `--map RESOURCE=PART`. */
export function partMapOf(pairs: string[] = []): Map<string, string> {
  return new Map(
    pairs.map((pair) => {
      const [, resource, part] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
      if (resource !== undefined && part !== undefined) return [resource, part];
      throw new UserError(`--map ${pair} is not a pair.`, { hint: 'Write it as --map RESOURCE=PART.' });
    }),
  );
}
