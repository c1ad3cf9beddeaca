import { shorten } from './columns.js';
import { Tally } from './tally.js';
import type { Meaning } from './types.js';

/** What becomes a column. */
export interface Field extends Meaning {
  /** Tells it from the log's other fields. */
  key: string;
  name: string;
  /** Without one it is the name, and `name@device` where devices share that. */
  header?: string;
  unit?: string | undefined;
}

export type Traits = Omit<Field, 'key' | 'name'>;

export function field(name: string, traits: Traits = {}): Field {
  return { key: `${name}\n${traits.device ?? ''}`, name, ...traits };
}

/** A stamp, or seconds since 1970. */
export const TIME = field('time', { quantity: 'time' });

/** In place of a value: the last one holds. */
export const NO_NEWS = null;

/** A value as it is written. `undefined` is a failed read. */
export type Reading = [Field, string | number | undefined | typeof NO_NEWS];

/** What becomes a row. */
export interface Moment {
  /** Where it starts in the user's file. */
  line: number;
  readings: Reading[];
  /** A field that it lacks keeps its last reading. Otherwise that is a failed read. */
  isPartial?: boolean;
}

/** Where the reader of a format puts what it finds. */
export class Findings {
  readonly skipped = new Tally();
  readonly notices: string[] = [];
  private moments: Moment[] = [];

  constructor(readonly file: string) {}

  add(moment: Moment): void {
    this.moments.push(moment);
  }

  skip(line: number, text: string): void {
    this.skipped.add(line, `not a row: "${shorten(text.trim())}"`);
  }

  /** The moments since the last call. */
  take(): Moment[] {
    const { moments } = this;
    this.moments = [];
    return moments;
  }
}
