import { groupBy } from '../../base/group-by.js';
import { field, type Findings, type Reading } from '../moments.js';
import { commonest } from '../sample.js';
import { byLines, type TextReader } from './format.js';
import { splitStamp, stampIn } from './loop-stamps.js';
import { Rounds } from './rounds.js';

/**
 * Gives a line's reading, `fault` if it says that the last reading is void, `own` for the tool's other lines, and
 * nothing for a line that is not the tool's.
 */
export type LineParser = (text: string) => Reading | 'fault' | 'own' | undefined;

const KEYS_COMPARED = 200;

/**
 * For a tool that prints a line for each sensor, run in a loop. Where sensors share a name, as a server's two
 * called `Temp` do, each is a device of its own: `Temp@1` and `Temp@2`.
 */
export function readNamedLines(findings: Findings, head: string[], newParser: () => LineParser): TextReader {
  const namesakes = countNamesakes(head, newParser());
  const rounds = new Rounds(findings, head);
  const parse = newParser();
  let last: Reading | undefined;

  const numbered = ([{ key, name, ...traits }, value]: Reading): Reading => {
    const all = Array.from({ length: namesakes.get(key)! }, (_, index) =>
      field(name, { ...traits, device: `${traits.device ? `${traits.device}.` : ''}${index + 1}` }),
    );
    return [all.find((each) => !rounds.has(each.key)) ?? all[0]!, value];
  };
  const take = (text: string, line: number) => {
    const [stamp, rest] = splitStamp(text);
    const parsed = parse(rest);
    if (parsed === undefined) rounds.other(text, line);
    else if (parsed === 'fault' && last) last[1] = undefined;
    else if (Array.isArray(parsed)) {
      last = namesakes.has(parsed[0].key) ? numbered(parsed) : parsed;
      rounds.add([last], line, stamp);
    }
  };
  return byLines(findings, take, () => rounds.end());
}

/** How often each key comes in one round, for those that come more than once. */
function countNamesakes(head: string[], parse: LineParser): Map<string, number> {
  const betweenStamps: string[][] = [[]];
  let namesDevices = false;
  for (const text of head) {
    const parsed = parse(splitStamp(text)[1]);
    if (Array.isArray(parsed)) {
      betweenStamps.at(-1)!.push(parsed[0].key);
      namesDevices ||= parsed[0].device !== undefined;
    } else if (!parsed && stampIn(text)) betweenStamps.push([]);
  }
  const stamped = betweenStamps.slice(1, -1).filter((keys) => keys.length > 0);
  const usual = commonest(stamped.map(({ length }) => length));
  const period = firstPeriod(betweenStamps.flat());
  // After grep, two sockets' lines may repeat each other exactly, and only the stamps show that they are one round.
  const trustsStamps = stamped.length >= 2 && (!period || (!namesDevices && usual! <= period.length * 4));
  const round = trustsStamps ? stamped.find(({ length }) => length === usual)! : (period ?? []);
  const counts = [...groupBy(round, (key) => key)].map(([key, { length }]) => [key, length] as const);
  return new Map(counts.filter(([, count]) => count > 1));
}

/** The keys up to where they start over. */
function firstPeriod(keys: string[]): string[] | undefined {
  const startsOver = (at: number) =>
    keys.slice(at, at + Math.max(at, KEYS_COMPARED)).every((key, index) => key === keys[index]);
  const length = keys.findIndex((key, at) => at > 0 && key === keys[0] && startsOver(at));
  return length > 0 ? keys.slice(0, length) : undefined;
}
