import type { MissingFlag } from './missing-flags.js';

export const TIME_UNITS = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86_400 };
export type TimeUnit = keyof typeof TIME_UNITS;

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What the user says about a trace, where the file itself does not. */
export interface TraceOptions {
  /** Seconds between rows. Any time column is then ignored. */
  step?: number;
  /** The time column: a header, or `#N`. */
  time?: string;
  timeUnit?: TimeUnit;
  dateOrder?: DateOrder;
  /** `COLUMN=VALUE`: the rows to keep, of a log that has a row for each device. */
  where?: string;
  /** How many devices take turns, where no column names them. 1 reads the rows as one series. */
  devices?: number;
}

/** `other` is known to be none of the rest, whatever its name and unit suggest: a limit, or the share of memory in use. */
export type Quantity = 'temperature' | 'load' | 'frequency' | 'power' | 'fan' | 'time' | 'other';
/** `board` is the whole device, and `other` any smaller part of it. */
export type Part = 'cpu' | 'gpu' | 'memory' | 'board' | 'other';

/** What a tool's format says of a column. A plain table says none of it. */
export interface Meaning {
  quantity?: Quantity;
  part?: Part;
  /** One of several chips, cores or GPUs that each have such a column. */
  device?: string;
  /** Of the columns that share its `name`, this is the one that the name alone stands for. */
  isDefault?: boolean;
  /** Further names that it answers to. */
  aliases?: string[];
}

export interface Column extends Meaning {
  /** From 0. Users count from 1, as `#N`. */
  index: number;
  /** As written. Empty when the file has none. */
  header: string;
  /** The header without its unit. */
  name: string;
  /** From the cells or the header: `C`, `dC`, `mC`, `F`, `K`, `MHz`, `kHz`, `W`, `%`, `rpm`, `pwm` and so on. */
  unit: string | undefined;
  /** Judged by the first rows. */
  kind: 'number' | 'time' | 'text' | 'empty';
  /** One of its first cells, to show in messages. */
  example: string;
  /** The cells after it that spell its unit, as in `CPU=120.0 F`. */
  unitCells?: number[];
}

/**
 * Takes one row: seconds since the first row, which never go back, and a number for each column that was asked for,
 * as written, or NaN for a failed read. `values` is reused for the next row.
 */
export type RowHandler = (t: number, values: Float64Array) => void;

export interface Progress {
  rows: number;
  /** From 0 to 1, where the size of the input is known. */
  fraction: number | undefined;
}

/** Called after each piece of the input. Reading waits for it. */
export type ProgressHandler = (progress: Progress) => void | Promise<void>;

export interface ReadReport {
  rows: number;
  /** Lines below the header that were not rows, apart from blank ones and comments. */
  skippedRows: number;
  /** What was assumed, skipped or odd, in sentences for the user. They hold text from the file. */
  notices: string[];
}

export interface Trace {
  /** The path, or "standard input". */
  name: string;
  /** The tool that wrote it, or `table`. */
  format: string;
  columns: Column[];
  /** What was assumed about its first part. `read` reports these too. */
  notices: string[];
  /** What the user must still say before it can be read. `read` throws these. */
  questions: MissingFlag[];
  /** Written by `thermonitor`, so a column without a unit holds a sensor's raw readings. */
  isRecording: boolean;
  /** Its rows are read as one series, though they look like those of this many devices. */
  suspectedDevices: number | undefined;
  /** Whether the row that is being handled says anything of one of these. Otherwise their last readings hold. */
  hasNewsOf(columns: readonly Column[]): boolean;
  /** The line of the row that is being handled. */
  readonly line: number;
  /** The readings of each column in the first part of the file, without the failed ones. */
  preview(columns: readonly Column[]): number[][];
  /** Streams every row, once, and closes the input. */
  read(columns: readonly Column[], onRow: RowHandler, onProgress?: ProgressHandler): Promise<ReadReport>;
  /** For a trace that will not be read after all. */
  close(): void;
}
