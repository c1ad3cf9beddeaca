import { parseStamp } from '../stamps.js';

export interface LoopStamp {
  text: string;
  kind: 'dated' | 'epoch' | 'clock';
}

const EPOCH = String.raw`[12]\d{9}(?:\d{3}|\d{9}|\.\d+)?`;
const EPOCH_LINE = new RegExp(String.raw`^\D*(${EPOCH})\W*$`);
const CLOCK = /(?<![\d:])\d\d?:\d\d:\d\d(?:\.\d+)?(?: [AP]M)?(?![\d:])/;
const PREFIX = new RegExp(
  String.raw`^\[?(${EPOCH}|[\w ,./-]{0,24}?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: [AP]M)?(?:Z|[+-]\d\d:?\d\d|(?: [A-Z]{3,5})? 20\d\d| UTC)?)\]?(?:\s*[:,;|-])?(?:\s|$)`,
);
const LONGEST_LINE = 200;

/** The time in a line that a shell loop prints between rounds, whatever words and rules stand around it. */
export function stampIn(line: string): LoopStamp | undefined {
  if (line.length > LONGEST_LINE) return undefined;
  const epoch = EPOCH_LINE.exec(line)?.[1];
  if (epoch) return { text: epoch, kind: 'epoch' };
  if (!/\d:\d\d|\d{6}|\d\d-\d\d-\d\d/.test(line)) return undefined;
  const bare = line.replace(/\W+$/, '');
  for (const { index } of bare.matchAll(/(?<!\w|\d[:./-])\w/g)) {
    const text = bare.slice(index);
    const stamp = parseStamp(text);
    if (stamp?.clock !== undefined && stamp.days) return { text, kind: 'dated' };
  }
  // The rest may be a date in another language.
  const clock = CLOCK.exec(line)?.[0];
  return clock === undefined ? undefined : { text: clock, kind: 'clock' };
}

/** Takes off the time that `ts` or a script has put before a line. */
export function splitStamp(line: string): [stamp: string | undefined, rest: string] {
  const match = PREFIX.exec(line);
  return match ? [match[1], line.slice(match[0].length)] : [undefined, line];
}
