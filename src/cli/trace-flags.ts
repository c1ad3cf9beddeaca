import { Errors, Flags, type Interfaces } from '@oclif/core';
import { parseDuration } from '../core/text/numbers.js';
import { DATE_ORDERS, TIME_UNITS, type TimeUnit, type TraceOptions } from '../core/trace/types.js';

const LONGEST_SPAN_HOURS = 168;

/** Seconds, as a bare number or with a unit. */
export function parseSeconds(text: string): number | undefined {
  return /^\d+(\.\d+)?$/.test(text) ? Number(text) : parseDuration(text);
}

function lengthOfTimeFlag(isValid: (seconds: number) => boolean, range: string) {
  return Flags.custom<number>({
    helpValue: 'TIME',
    parse(text) {
      const seconds = parseSeconds(text);
      if (seconds !== undefined && isValid(seconds)) return Promise.resolve(seconds);
      return Promise.reject(
        new Errors.CLIError(`"${text}" is not a length of time${range}, such as 500ms, 30s or 10min.`),
      );
    },
  });
}

export const secondsFlag = lengthOfTimeFlag(() => true, '');
export const spanFlag = lengthOfTimeFlag(
  (seconds) => seconds > 0 && seconds <= LONGEST_SPAN_HOURS * TIME_UNITS.h,
  ` above 0 and up to ${LONGEST_SPAN_HOURS}h`,
);

/** For every command that reads a trace. */
export const traceFlags = {
  step: spanFlag({ helpGroup: 'Trace', summary: 'The time between rows. Use it if the trace has no time column.' }),
  time: Flags.string({
    helpGroup: 'Trace',
    helpValue: 'COLUMN',
    exclusive: ['step'],
    summary: 'The column that holds the time.',
  }),
  'time-unit': Flags.option({ options: Object.keys(TIME_UNITS) as TimeUnit[] })({
    helpGroup: 'Trace',
    exclusive: ['step'],
    summary: 'The unit of a time column of plain numbers.',
  }),
  'date-order': Flags.option({ options: DATE_ORDERS })({
    helpGroup: 'Trace',
    summary: 'How to read a date such as 01/02/2026.',
  }),
  where: Flags.string({
    helpGroup: 'Trace',
    helpValue: 'COLUMN=VALUE',
    summary: 'Keep only the rows with this value. Use it if the trace has a row for each device.',
  }),
  devices: Flags.integer({
    min: 1,
    max: 1024,
    helpGroup: 'Trace',
    helpValue: 'N',
    exclusive: ['where'],
    summary:
      'How many devices take turns, in a trace whose rows do not name their device. With 1, all rows are one series.',
  }),
};

export function traceOptionsOf(flags: Omit<Interfaces.InferredFlags<typeof traceFlags>, 'json'>): TraceOptions {
  return {
    step: flags.step,
    time: flags.time,
    timeUnit: flags['time-unit'],
    dateOrder: flags['date-order'],
    where: flags.where,
    devices: flags.devices,
  };
}
