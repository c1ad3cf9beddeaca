import { findDelimiter } from './delimiter.js';
import type { Chunks } from './input.js';
import { LINE_BREAK, rewriteLines } from './lines.js';
import { commonest, isComment, sampleLines } from './sample.js';
import type { Delimiter } from './scanner.js';
import { parseStamp } from './stamps.js';

/** The output of a shell loop that prints the time on a line of its own, and its readings on other lines. */
export interface Loop {
  /** The lines of readings in one round. */
  readings: number;
  stampIsLast: boolean;
  delimiter: Delimiter;
  /** A line above the first round that names the readings. */
  header: string | undefined;
}

const BYTES_SAMPLED = 4096;
const MOST_READINGS = 16;
/** With more than one line in a round, fewer stamps than this may be the titles of separate runs. */
const FEWEST_STAMPS = 3;
const REGULAR_SHARE = 0.7;
const EPOCH = /^[12]\d{9}(\d{3}|\.\d+)?$/;
const RULE = /^[-=*_\s]*$/;

const isStamp = (line: string) => EPOCH.test(line) || (line.includes(':') && parseStamp(line)?.clock !== undefined);
const isReading = (line: string) => /\d|^n\/a$/i.test(line) && !isComment(line);
const asBytes = (text: string) => Buffer.from(text, 'latin1');

export function findLoop(head: Buffer): Loop | undefined {
  const all = head.toString('latin1', 0, BYTES_SAMPLED).split(LINE_BREAK).slice(0, -1);
  const written = all.map((line) => line.trim()).filter((line) => !RULE.test(line));
  const lines = written.filter(isReading);
  const stamps = lines.flatMap((line, index) => (isStamp(line) ? index : []));
  const rounds = stamps.slice(1).map((index, round) => index - stamps[round]! - 1);
  const readings = commonest(rounds) ?? 0;
  if (readings === 0 || readings > MOST_READINGS || (readings > 1 && stamps.length < FEWEST_STAMPS)) return undefined;

  const others = lines.slice(stamps[0]).filter((line) => !isStamp(line));
  const isRegular = rounds.filter((count) => count === readings).length >= rounds.length * REGULAR_SHARE;
  const timePasses = stamps.some((index) => lines[index] !== lines[stamps[0]!]);
  const goesOn = lines.length - stamps.at(-1)! - 1 <= readings * 2;
  if (!isRegular || !timePasses || !goesOn || others.some((line) => /\d:\d\d/.test(line))) return undefined;

  const delimiter = findDelimiter(asBytes(`${others.join('\n')}\n`));
  const cellsOf = (line = '') => sampleLines(asBytes(`${line}\n`), delimiter, 1)[0]?.kinds ?? [];
  const above = written[written.findIndex(isStamp) - 1];
  const isHeader = cellsOf(above).length === cellsOf(others[0]).length * readings && !cellsOf(above).includes('number');
  return {
    readings,
    stampIsLast: stamps[0] === readings && cellsOf(above).includes('number'),
    delimiter,
    header: isHeader && !isComment(above!) ? above : undefined,
  };
}

/** Gives one line for each that it takes, so that messages name the right ones. Most are left blank. */
class RoundJoiner {
  private stamp: string | undefined;
  private readings: string[] = [];

  constructor(private readonly loop: Loop) {}

  take(written: string): string {
    const { loop } = this;
    const line = written.trim();
    if (line === loop.header) return `time${loop.delimiter}${line}`;
    if (RULE.test(line)) return '';
    if (isStamp(line)) return this.takeStamp(EPOCH.test(line) ? line : `"${line}"`);
    if (!isReading(line) || (this.stamp === undefined && !loop.stampIsLast)) return written;
    if (this.readings.length === loop.readings) return written;
    this.readings.push(line);
    return this.readings.length === loop.readings ? this.endRound() : '';
  }

  /** What there is of a round that the file ends in. */
  rest(): string {
    return this.stamp ?? this.readings.join(this.loop.delimiter);
  }

  private takeStamp(stamp: string): string {
    if (this.loop.stampIsLast) this.stamp = stamp;
    const row = this.endRound();
    if (!this.loop.stampIsLast) this.stamp = stamp;
    return row;
  }

  /** Where a line is missing there is no telling which, so the whole round is a failed read. */
  private endRound(): string {
    const { stamp, readings, loop } = this;
    if (stamp === undefined) return '';
    this.stamp = undefined;
    this.readings = [];
    return [stamp, ...(readings.length === loop.readings ? readings : [])].join(loop.delimiter);
  }
}

/** The same text with each round on one line, the time first. */
export async function* loopAsTable(name: string, chunks: Chunks, loop: Loop): Chunks {
  const joiner = new RoundJoiner(loop);
  const rest = yield* rewriteLines(name, chunks, 'latin1', (line) => joiner.take(line));
  yield asBytes(joiner.take(rest) || joiner.rest());
}
