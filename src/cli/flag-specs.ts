// The flags that the toolkit and thermanagerd have in common, described without oclif.
import { UserError } from '../core/base/errors.js';
import type { MetricsAddress } from '../core/system/linux/metrics-export.js';
import { MIN_INTERVAL_MS, parseDuration } from '../core/text/numbers.js';

export interface SwitchSpec {
  summary: string;
  char?: 'c' | 'q';
}

export interface ValueSpec<Value> extends SwitchSpec {
  helpValue: string;
  /** Throws an error that says what to give instead. */
  parse: (text: string) => Value;
}

export type FlagSpecs = Record<string, SwitchSpec | ValueSpec<unknown>>;

export type FlagValues<Specs> = {
  [Name in keyof Specs]?: Specs[Name] extends ValueSpec<infer Value> ? Value : boolean;
};

const LONGEST_INTERVAL_MS = 86_400_000;
export const EVENT_FORMATS = ['text', 'jsonl'] as const;

const asItIs = (text: string) => text;

/** Milliseconds, as a bare number or a duration such as `2s`. */
export function parseIntervalFlag(text: string): number {
  const milliseconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : (parseDuration(text) ?? NaN) * 1000;
  if (milliseconds >= MIN_INTERVAL_MS && milliseconds <= LONGEST_INTERVAL_MS) return milliseconds;
  throw new Error(
    `"${text}" is not an interval: give milliseconds (ms), with a minimum of ${MIN_INTERVAL_MS} and a maximum of one day.`,
  );
}

/** Seconds, from a duration with its unit. */
export function parseDurationFlag(text: string): number {
  const seconds = parseDuration(text) ?? 0;
  if (seconds > 0 && seconds * 1000 <= LONGEST_INTERVAL_MS) return seconds;
  throw new Error(`"${text}" is not a duration: give one with its unit, such as 500ms, 30s or 2min.`);
}

function parseAddress(text: string): MetricsAddress {
  const [, bracketed, plain, port] = /^(?:(?:\[(.+)\]|([^:]*)):)?(\d{1,5})$/.exec(text) ?? [];
  if (Number(port) <= 65535) return { host: bracketed || plain || '127.0.0.1', port: Number(port) };
  throw new Error(`"${text}" is not an address: give a port, such as 9877, or HOST:PORT.`);
}

function parseEventFormat(text: string): (typeof EVENT_FORMATS)[number] {
  const format = EVENT_FORMATS.find((each) => each === text);
  if (format) return format;
  throw new Error(`"${text}" is not a format: give ${EVENT_FORMATS.join(' or ')}.`);
}

export const CONFIG_FLAG = {
  char: 'c',
  helpValue: 'FILE',
  parse: asItIs,
  summary:
    'The config. Default: $THERMANAGER_CONFIG, or else thermanager.xml in the working directory, /etc, /vendor/etc or /system/etc.',
} as const;

/** For the commands that drive hardware, which do not look in the working directory. */
export const SYSTEM_CONFIG_FLAG = {
  ...CONFIG_FLAG,
  summary: 'The config. Default: $THERMANAGER_CONFIG, or else thermanager.xml in /etc, /vendor/etc or /system/etc.',
} as const;

export const ROOT_FLAG = {
  helpValue: 'DIR',
  parse: asItIs,
  summary: 'Put DIR before every system path, to work on a copy of /sys.',
};

export const RUN_FLAGS = {
  config: SYSTEM_CONFIG_FLAG,
  root: ROOT_FLAG,
  interval: {
    helpValue: 'MS',
    parse: parseIntervalFlag,
    summary:
      'Read the sensors every MS milliseconds. Default: every 2 s, and as often as every 50 ms as a threshold comes near.',
  },
  'dry-run': { summary: 'Read the sensors and log each decision, but write nothing.' },
  format: {
    helpValue: EVENT_FORMATS.join('|'),
    parse: parseEventFormat,
    summary: 'With jsonl, print each event on stdout as a line of JSON.',
  },
  quiet: { char: 'q', summary: 'Log only warnings and errors.' },
  'no-events': { summary: "Only poll the sensors, and do not listen for the kernel's events." },
  'halt-deadline': {
    helpValue: 'DURATION',
    parse: parseDurationFlag,
    summary: 'How long an orderly power-off may take before it is forced. Default: 30s.',
  },
  metrics: {
    helpValue: '[HOST:]PORT',
    parse: parseAddress,
    summary: 'Serve Prometheus metrics at /metrics, on 127.0.0.1 unless HOST is given.',
  },
  'metrics-file': {
    helpValue: 'FILE',
    parse: asItIs,
    summary: "Keep the metrics in FILE, for node_exporter's textfile collector.",
  },
} as const;

export const RESTORE_FLAGS = {
  root: ROOT_FLAG,
  force: { summary: 'Restore even if the daemon has asked for a power-off.' },
  'keep-votes': {
    summary:
      'Let the next daemon carry on at the levels of the one that crashed. This is for a service that restarts it.',
  },
};

export const CHECK_FLAGS = {
  config: CONFIG_FLAG,
  strict: { summary: 'Fail on warnings too.' },
  live: { summary: "Also check against this machine's devices and readings." },
  root: ROOT_FLAG,
  verbose: { summary: 'Show every note, and every repeat of a mistake, in full.' },
};

/** The config as the argument or the flag names it. */
export function namedConfig(argument: string | undefined, flag: string | undefined): string | undefined {
  if (argument === undefined || flag === undefined || argument === flag) return argument ?? flag;
  throw new UserError(`Two configs are named: ${argument} and ${flag}.`, { hint: 'Name one.' });
}
