import { UserError } from '../base/errors.js';
import { type Clock, NumberClock, StampClock, StepClock } from './clocks.js';
import { findColumn, labelOf, listColumns } from './columns.js';
import { nameKey } from './headers.js';
import type { Layout } from './layout.js';
import { MissingFlag } from './missing-flags.js';
import { stampOf } from './stamp-cells.js';
import { DAY, HOUR } from './stamps.js';
import { type Column, DATE_ORDERS, TIME_UNITS, type TimeUnit, type TraceOptions } from './types.js';
import { parseValue, unitOf } from './values.js';

export interface TimeSource {
  /** The cells that hold the time. */
  cells: number[];
  notices: string[];
  newClock(): Clock;
}

const TIME_NAME =
  /^(t|ts|zeit|temps|tiempo|date|.*(time|timestamp|elapsed|epoch|unix|timeofday)(seconds|secs?|s|ms|millis|utc)?)$/;
/** Seconds since 1970 for the years 2001 to 2096. */
const EPOCH = { from: 1e9, to: 4e9 };
/** A spreadsheet's count of days for the years 1982 to 2064, and the longest step that is not rather seconds. */
const SERIAL_DATE = { from: 30_000, to: 60_000, longestStep: 0.05 };
/** With steps this long, a bare count is as likely to be milliseconds. */
const DOUBTFUL_STEP = 100;
const UNLIKELY_STEP = 450;
const FIVE_MINUTES = 300;
const STEP_ERROR = { minutes: 0.02, hours: 0.005 };
/** A trace that was made by hand may have a few rows far apart. */
const FEWEST_UNLIKELY_ROWS = { minutes: 20, hours: 5, days: 4 };
const LONGEST_LIKELY_STEP = 90;
/** A column of times may go back now and then, but less often than this. */
const STEPS_BACK_SHARE = 0.2;
/** In °C. */
const WARM = { from: 15, to: 120 };
const UNEVEN_STEP = 0.1;
const FEWEST_PACKED_TIMES = 5;

export function findTime(layout: Layout, options: TraceOptions): TimeSource {
  const { step } = options;
  if (step !== undefined) return steppedTime(layout, step);

  if (options.time !== undefined) {
    const column = findColumn(layout, options.time);
    if (layout.stampCells.includes(column.index)) return stampedTime(layout, layout.stampCells, options);
    if (column.kind === 'time') return stampedTime(layout, [column.index], options);
    if (column.kind === 'number') return countedTime(layout, column, options);
    throw new UserError(`${layout.name}: column ${labelOf(column)} holds no times that can be read.`, {
      hint: 'Use seconds, ISO 8601 or HH:MM:SS, or give the seconds between rows with --step.',
    });
  }

  if (layout.origin?.statesTime) {
    const column = layout.columns.find(({ quantity }) => quantity === 'time');
    if (column?.kind === 'time') return stampedTime(layout, [column.index], options);
    if (column?.kind === 'number') return countedTime(layout, column, options);
    throw noTime(layout);
  }

  const stamps = layout.rows.map((cells) => stampOf(cells, layout.stampCells));
  const counts = layout.columns.filter((column) => isCountOfTime(layout, column));
  const counted = counts.find(({ name }) => /time|elapsed/i.test(name)) ?? counts[0];
  const hasSeconds = stamps.some((stamp) => stamp?.clock !== undefined && !stamp.lacksSeconds);
  const hasClock = stamps.some((stamp) => stamp?.clock !== undefined);
  const days = new Set(stamps.map((stamp) => JSON.stringify(stamp?.days)));
  if (hasSeconds || (!counted && (hasClock || days.size > stamps.length / 2) && stamps.some(Boolean))) {
    return stampedTime(layout, layout.stampCells, options);
  }
  if (counted) return countedTime(layout, counted, options);
  throw noTime(layout);
}

export function steppedTime({ stampCells, columns }: Layout, step: number): TimeSource {
  return { cells: stampCells, notices: [], newClock: () => new StepClock(step, columns[0]!.example) };
}

function noTime({ name, columns, origin }: Layout): MissingFlag {
  const orName = origin?.statesTime ? '' : ', or name the column with --time';
  return new MissingFlag(`${name} has no time column that can be read.`, {
    flag: '--step 1s',
    advice: `Give the time between rows, such as --step 1s${orName}.`,
    listing: `Its columns are:\n${listColumns(columns)}`,
  });
}

function stampedTime(layout: Layout, cells: number[], options: TraceOptions): TimeSource {
  const stamps = layout.rows.flatMap((row) => stampOf(row, cells) ?? []);
  const dates = stamps.flatMap(({ days }) => days ?? []);
  const readable = DATE_ORDERS.map((order) => dates.filter((days) => !Number.isNaN(days[order])).length);
  const likeliest = DATE_ORDERS.filter((_, index) => readable[index] === Math.max(...readable));
  if (options.dateOrder && !likeliest.includes(options.dateOrder)) {
    throw new UserError(`${layout.name}: its dates do not fit --date-order ${options.dateOrder}.`, {
      hint: `They fit ${likeliest.join(' and ')}.`,
    });
  }

  const hasDate = dates.length > stamps.length / 2;
  const isShort = !hasDate && stamps.every(({ lacksSeconds }) => lacksSeconds);
  const { header } = layout.columns[cells[0]!]!;
  const countsMinutes =
    isShort && (options.timeUnit ? options.timeUnit === 's' : /(?<!h:)mm?:ss|min:sec/i.test(header));
  const format = {
    file: layout.name,
    cells,
    orders: options.dateOrder ? [options.dateOrder] : likeliest,
    hasDate,
    hasClock: stamps.some(({ clock }) => clock !== undefined),
    countsMinutes,
  };
  const isGuess = isShort && !countsMinutes && !options.timeUnit;
  return {
    cells,
    notices: isGuess ? ['Took the times as hours:minutes. If they are minutes:seconds, add --time-unit s.'] : [],
    newClock: () => new StampClock(format),
  };
}

function countedTime(layout: Layout, column: Column, options: TraceOptions): TimeSource {
  const values = valuesOf(layout, column);
  const step = median(stepsOf(values).filter((each) => each > 0));
  const first = median(values);
  const stated = options.timeUnit ?? statedUnit(column);
  if (!stated && isPackedClock(values)) {
    throw new MissingFlag(`${layout.name}: column ${labelOf(column)} looks like a time of day without colons.`, {
      flag: '--step 1s',
      advice: 'Write it as HH:MM:SS, or give the time between rows with --step. If it is seconds, add --time-unit s.',
    });
  }
  const isSerialDate = !stated && first > SERIAL_DATE.from && first < SERIAL_DATE.to && step < SERIAL_DATE.longestStep;
  const unit = stated ?? (isSerialDate ? 'd' : epochUnit(first));

  if (!unit && isUnlikelyStep(step, values.length)) {
    const likely = (['ms', 'us'] as const).find((each) => step * TIME_UNITS[each] < LONGEST_LIKELY_STEP) ?? 'ns';
    throw new MissingFlag(
      `${layout.name}: column ${labelOf(column)} goes up by ${step} a row, in a unit that it does not give.`,
      {
        flag: `--time-unit ${likely}`,
        advice: `Give it with --time-unit: ${likely} would make that ${Number((step * TIME_UNITS[likely]).toPrecision(3))} s.`,
      },
    );
  }

  const notices: string[] = [];
  if (!unit && (step >= DOUBTFUL_STEP || (column.header === '' && !options.time))) {
    notices.push(`Took column ${labelOf(column)} as the time in seconds. --time-unit or --step overrides it.`);
  }
  if (isSerialDate) notices.push(`Took column ${labelOf(column)} as a spreadsheet's days. --time-unit overrides it.`);
  const resolution = unit === 'd' ? TIME_UNITS.ms : 0;
  const latest = unit && unit === epochUnit(first) ? EPOCH.to / TIME_UNITS[unit] : Infinity;
  return {
    cells: [column.index],
    notices,
    newClock: () => new NumberClock(column.index, TIME_UNITS[unit ?? 's'], resolution, latest),
  };
}

/** A slow logger that counts seconds runs every so many minutes or hours. One whose step is 1000 counts something finer. */
function isUnlikelyStep(step: number, rows: number): boolean {
  const isNear = (span: number, error: number) => Math.abs(step / (Math.round(step / span) * span) - 1) < error;
  if (step > DAY * 2) return rows >= FEWEST_UNLIKELY_ROWS.days;
  if (step > HOUR)
    return rows >= FEWEST_UNLIKELY_ROWS.hours && !isNear(HOUR, STEP_ERROR.hours) && step % (HOUR / 2) !== 0;
  // 1020 may be 17 minutes, but is more likely a second and the time that a loop takes.
  const isMinutes = isNear(FIVE_MINUTES, STEP_ERROR.minutes) || (step % 60 === 0 && step % 1000 > 100);
  return step >= UNLIKELY_STEP && rows >= FEWEST_UNLIKELY_ROWS.minutes && !isMinutes;
}

function isCountOfTime(layout: Layout, column: Column): boolean {
  if (column.kind !== 'number') return false;
  const key = nameKey(column.name);
  if (/^(t|ts|time|timestamp)$/.test(key)) return column.unit === undefined || statedUnit(column) !== undefined;
  const isNamed = TIME_NAME.test(key) || isTimeUnit(unitOf(column.header));
  const isFirst = column.index === 0 && layout.columns.length > 1 && column.unit === undefined;
  if (!isNamed && !isFirst) return false;

  const values = valuesOf(layout, column);
  const steps = stepsOf(values);
  const share = (test: (step: number) => boolean) => steps.filter(test).length / Math.max(1, steps.length);
  if (!isNamed && !epochUnit(median(values))) {
    return column.header === '' && share((step) => step <= 0) < STEPS_BACK_SHARE && !isWarmingUp(values);
  }
  // A column such as `frame time` or `usec` measures something else, and goes up and down.
  const goesOneWay = share((step) => step < 0) < STEPS_BACK_SHARE || share((step) => step > 0) === 0;
  return goesOneWay && (steps.length === 0 || steps.some((step) => step !== 0));
}

/** As in `125955`, `130005`: the steps are only even when it is read as hours, minutes and seconds. */
function isPackedClock(values: number[]): boolean {
  const stamps = values.map((value) => /^([01]\d|2[0-3])([0-5]\d)([0-5]\d)$/.exec(String(value).padStart(6, '0')));
  if (!stamps.every((stamp) => stamp !== null)) return false;
  const seconds = stamps.map(([, hour, minute, second]) => Number(hour) * HOUR + Number(minute) * 60 + Number(second));
  const isEven = (steps: number[]) => Math.max(...steps) - Math.min(...steps) <= 1;
  const clockSteps = stepsOf(seconds).map((step) => (step + DAY) % DAY);
  return values.length >= FEWEST_PACKED_TIMES && isEven(clockSteps) && !isEven(stepsOf(values));
}

/** A temperature may rise from row to row as well, but not in even steps. */
function isWarmingUp(values: number[]): boolean {
  const steps = stepsOf(values);
  const usual = median(steps);
  const isUneven = steps.some((step) => Math.abs(step - usual) > usual * UNEVEN_STEP);
  const inDegrees = (perDegree: number) =>
    values.every((value) => value >= WARM.from * perDegree && value <= WARM.to * perDegree);
  return isUneven && (inDegrees(1) || inDegrees(1000));
}

function isTimeUnit(unit: string | undefined): unit is TimeUnit {
  return unit !== undefined && Object.hasOwn(TIME_UNITS, unit);
}

function statedUnit({ unit, header }: Column): TimeUnit | undefined {
  return [unit, unitOf(header), unitOf(/(ms|millis)$/i.exec(header)?.[0] ?? '')].find(isTimeUnit);
}

function epochUnit(value: number): TimeUnit | undefined {
  return (['s', 'ms', 'us', 'ns'] as const).find((unit) => {
    const seconds = value * TIME_UNITS[unit];
    return seconds >= EPOCH.from && seconds < EPOCH.to;
  });
}

function valuesOf({ rows }: Layout, { index }: Column): number[] {
  return rows.flatMap((cells) => parseValue(cells[index] ?? '')?.value ?? []);
}

function stepsOf(values: number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]!);
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
