import { Flags, type Interfaces } from '@oclif/core';
import { configFlag, intervalFlag } from '../flags.js';
import { celsiusFlag, numberFlag } from '../model-flags.js';
import { secondsFlag, spanFlag, traceFlags } from '../trace-flags.js';

const repeatable = { multiple: true, multipleNonGreedy: true } as const;

const plantFlags = {
  load: Flags.string({
    helpGroup: 'Plant',
    helpValue: 'PROFILE|TRACE',
    summary:
      'The work to give the plant: sustained, bursts, spikes, uneven, idle, or a trace with a load column. Default: sustained.',
  }),
  'load-column': Flags.string({
    helpGroup: 'Plant',
    helpValue: 'COLUMN',
    dependsOn: ['load'],
    summary: 'The column of that trace that holds the load.',
  }),
  duration: spanFlag({
    helpGroup: 'Plant',
    helpValue: 'TIME',
    summary: 'How long to run. Default: 15min, or the length of the load trace.',
  }),
  limit: celsiusFlag({
    helpGroup: 'Plant',
    helpValue: 'CELSIUS',
    summary: "Report the time spent above this temperature. Default: the plant's.",
  }),
  sensor: Flags.string({
    helpGroup: 'Plant',
    helpValue: 'NAME',
    summary: "The plant's sensor that the peak and the limit apply to. Default: its first.",
  }),
  ambient: celsiusFlag({
    helpGroup: 'Plant',
    helpValue: 'CELSIUS',
    summary: "The temperature of the air. Default: the plant's.",
  }),
  stall: Flags.string({
    ...repeatable,
    helpGroup: 'Plant',
    helpValue: 'FAN[@FROM[..TO]]',
    summary: "Hold one of the plant's fans still, as in cpu-fan@2min..5min.",
  }),
  seed: Flags.integer({
    min: 0,
    helpGroup: 'Plant',
    helpValue: 'N',
    summary: 'The seed of the sensor noise. Default: 1.',
  }),
  interval: intervalFlag({
    helpGroup: 'Plant',
    summary: "Poll at this fixed period, in place of the daemon's schedule.",
  }),
};

const plantAssertionFlags = {
  'assert-no-stall': Flags.boolean({
    helpGroup: 'Assertion',
    summary: 'Fail if a fan of the plant is reported as stalled.',
  }),
  'assert-max-peak': celsiusFlag({
    helpGroup: 'Assertion',
    helpValue: 'CELSIUS',
    summary: 'Fail if the plant gets hotter than this.',
  }),
  'assert-max-time-over-limit': secondsFlag({
    helpGroup: 'Assertion',
    helpValue: 'TIME',
    summary: 'Fail if the plant spends more than TIME above the limit.',
  }),
  'assert-min-work': numberFlag(
    'a percentage',
    0,
    100,
  )({
    helpGroup: 'Assertion',
    helpValue: 'PERCENT',
    summary: 'Fail if the plant does less than this share of the work of a device that is never slowed.',
  }),
};

export const simulateFlags = {
  config: configFlag,
  map: Flags.string({
    ...repeatable,
    helpValue: 'SENSOR=COLUMN',
    summary:
      'Feed a sensor from a column, given by its header or as #N, counting from 1. With a plant, RESOURCE=PART ties a resource to a part of the plant.',
  }),
  unit: Flags.string({
    ...repeatable,
    helpValue: 'C|dC|mC|F|K|raw',
    summary:
      'The unit of the readings in the trace. "raw" turns conversion off. SENSOR=UNIT sets the unit of one sensor.',
  }),
  set: Flags.string({
    ...repeatable,
    helpValue: 'RESOURCE=VALUE[@FROM[..TO]]',
    summary:
      'Fix the reading of a resource, as in ac=0@5min. VALUE is a number in the unit of the resource, "fail" or "asleep".',
  }),
  columns: Flags.boolean({ summary: 'List the columns of the trace, as they were understood. It needs no config.' }),
  plant: Flags.string({
    helpValue: 'FILE|NAME',
    summary:
      'Run on a thermal model: a plant file, or one of phone, fanless-board, laptop, desktop, big-little and reference.',
  }),
  compare: Flags.string({
    helpValue: 'CONFIG',
    summary:
      'Run a second config too, and show where the two first differ. With a plant, "none" compares with having no daemon.',
  }),
  format: Flags.option({ options: ['text', 'jsonl'] as const })({
    summary: 'With jsonl, print every event as a line of JSON. Default: text.',
  }),
  json: Flags.boolean({ exclusive: ['format'], summary: 'Print the summary as JSON.' }),
  html: Flags.string({
    helpValue: 'FILE',
    summary: 'Also write a report with charts, as one file that works offline.',
  }),
  force: Flags.boolean({ dependsOn: ['html'], summary: 'Let --html replace a file that is not an earlier report.' }),
  ...traceFlags,
  ...plantFlags,
  'assert-no-halt': Flags.boolean({
    helpGroup: 'Assertion',
    summary: 'Fail if the config would have halted, or is about to at the end.',
  }),
  'assert-max-level': Flags.string({
    ...repeatable,
    helpGroup: 'Assertion',
    helpValue: 'CONTROL=LEVEL',
    summary: 'Fail if the control goes above this level.',
  }),
  'assert-max-transitions': Flags.string({
    ...repeatable,
    helpGroup: 'Assertion',
    helpValue: 'CONTROL=N',
    summary: 'Fail if the control changes level more than N times.',
  }),
  'assert-max-time-above': Flags.string({
    ...repeatable,
    helpGroup: 'Assertion',
    helpValue: 'CONTROL:LEVEL=TIME',
    summary: 'Fail if the control spends more than TIME in all above this level.',
  }),
  ...plantAssertionFlags,
};

export type SimulateFlags = Interfaces.InferredFlags<typeof simulateFlags>;

type FlagName = keyof typeof simulateFlags;
export const TRACE_ONLY: FlagName[] = ['unit', 'columns'];
/** With a plant, these apply to the trace of its load. */
export const READING_FLAGS = Object.keys(traceFlags) as FlagName[];
export const PLANT_ONLY = Object.keys({ ...plantFlags, ...plantAssertionFlags }) as FlagName[];
