import { Errors, Flags, type Interfaces } from '@oclif/core';
import { causeOf } from '../core/base/errors.js';
import { CONFIG_FLAG, parseDurationFlag, parseIntervalFlag, ROOT_FLAG, type ValueSpec } from './flag-specs.js';

export { namedConfig } from './flag-specs.js';

/** oclif shows only its own errors as wrong usage. */
function forOclif<Value>(parse: (text: string) => Value): (text: string) => Promise<Value> {
  return (text) =>
    new Promise<Value>((resolve) => resolve(parse(text))).catch((error) => {
      throw new Errors.CLIError(causeOf(error));
    });
}

export function valueFlag<Value>({ parse, ...description }: ValueSpec<Value>) {
  const flag = Flags.custom<unknown>({ parse: forOclif(parse) })(description);
  return flag as Interfaces.OptionFlag<Value | undefined>;
}

export const configFlag = valueFlag(CONFIG_FLAG);
export const rootFlag = valueFlag(ROOT_FLAG);
export const intervalFlag = Flags.custom<number>({ helpValue: 'MS', parse: forOclif(parseIntervalFlag) });
export const durationFlag = Flags.custom<number>({ helpValue: 'DURATION', parse: forOclif(parseDurationFlag) });
