import type { FlagSpecs, FlagValues } from '../cli/flag-specs.js';
import { causeOf, UserError } from '../core/base/errors.js';
import { didYouMean } from '../core/text/nearest.js';

export const SEE_HELP = 'See "thermanagerd --help".';

export interface ParsedArguments<Specs> {
  flags: FlagValues<Specs>;
  words: string[];
}

/** Takes `--flag VALUE`, `--flag=VALUE`, `-c VALUE`, `-cVALUE` and `-qc VALUE`. After `--` nothing is a flag. */
export function parseArguments<Specs extends FlagSpecs>(args: string[], specs: Specs): ParsedArguments<Specs> {
  const flags: Record<string, unknown> = {};
  const words: string[] = [];
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === '--') words.push(...rest.splice(0));
    else if (arg === '-' || !arg.startsWith('-')) words.push(arg);
    else {
      const { name, attached } = splitFlag(arg, specs) ?? refuseFlag(arg, specs);
      const spec = specs[name]!;
      if ('parse' in spec) {
        if (name in flags) throw usageError(`--${name} is given twice.`);
        // A forgotten value must not swallow the next flag: that could turn a dry run into a real one.
        const text = attached ?? (splitFlag(rest[0] ?? '', specs) ? undefined : rest.shift());
        if (text === undefined) throw usageError(`--${name} needs a value: ${spec.helpValue}.`);
        flags[name] = parseValue(name, text, spec.parse);
      } else {
        if (attached !== undefined && arg.startsWith('--')) throw usageError(`--${name} takes no value.`);
        if (attached !== undefined) rest.unshift(`-${attached}`);
        flags[name] = true;
      }
    }
  }
  return { flags: flags as FlagValues<Specs>, words };
}

export function usageError(message: string): UserError {
  return new UserError(message, { hint: SEE_HELP });
}

/** Nothing if it is not one of these flags. */
function splitFlag(arg: string, specs: FlagSpecs): { name: string; attached?: string } | undefined {
  const [, long, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
  if (long !== undefined) return Object.hasOwn(specs, long) ? { name: long, attached: value } : undefined;
  const [, char, after] = /^-(\w)=?(.+)?$/s.exec(arg) ?? [];
  const name = char && Object.keys(specs).find((each) => specs[each]!.char === char);
  return name ? { name, attached: after } : undefined;
}

function refuseFlag(arg: string, specs: FlagSpecs): never {
  const [flag = ''] = arg.split('=');
  if (flag === '--demo') {
    throw new UserError('thermanagerd has no demo.', { hint: 'The toolkit has: "thermanager run --demo".' });
  }
  const known = Object.keys(specs).map((name) => `--${name}`);
  throw new UserError(`There is no flag ${flag}.`, { hint: didYouMean(flag, known) + SEE_HELP });
}

function parseValue(name: string, text: string, parse: (text: string) => unknown): unknown {
  try {
    return parse(text);
  } catch (error) {
    throw usageError(`--${name}: ${causeOf(error)}`);
  }
}
