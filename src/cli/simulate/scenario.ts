import { ASLEEP } from '../../core/devices/gpu-sleep.js';
import { UserError } from '../../core/base/errors.js';
import type { Stall } from '../../core/sim/plant/watched-fans.js';
import type { SetReading, Span } from '../../core/sim/set-readings.js';
import { parseSeconds } from '../trace-flags.js';

const WORDS = new Map([
  ['fail', NaN],
  ['asleep', ASLEEP],
]);

/** Splits off an `@FROM` or an `@FROM..TO`. Without one, it lasts for the whole run. */
function splitSpan(text: string): [string, Span | undefined] {
  const [, subject = text, start = '0', end] = /^(.*)@([^@=]*?)(?:\.\.([^@=]*))?$/s.exec(text) ?? [];
  const [from, to] = [parseSeconds(start), end === undefined ? Infinity : parseSeconds(end)];
  return [subject, from !== undefined && to !== undefined && from < to ? { from, to } : undefined];
}

/** Reads the values of `--set RESOURCE=VALUE[@FROM[..TO]]`. */
export function setReadingsOf(texts: string[] = []): SetReading[] {
  return texts.map((text) => {
    const [pair, span] = splitSpan(text);
    const [, resource, written = ''] = /^(.+)=(.+)$/s.exec(pair) ?? [];
    const value = /^-?\d+(\.\d+)?$/.test(written) ? Number(written) : WORDS.get(written);
    if (resource !== undefined && value !== undefined && span) return { resource, value, ...span };
    throw new UserError(`--set: cannot read "${text}".`, {
      hint: `Write it as ac=0, ac=0@5min or ac=0@5min..10min. The value is a number, or one of: ${[...WORDS.keys()].join(', ')}.`,
    });
  });
}

/** Reads the values of `--stall FAN[@FROM[..TO]]`. */
export function stallsOf(texts: string[] = []): Stall[] {
  return texts.map((text) => {
    const [fan, span] = splitSpan(text);
    if (span) return { fan, ...span };
    throw new UserError(`--stall: cannot read "${text}".`, { hint: 'Write it as fan, fan@5min or fan@5min..10min.' });
  });
}
