import type { DateOrder } from './types.js';

/** Days since 1970 under each order of day, month and year: NaN where the date cannot be read that way. */
export type Days = Record<DateOrder, number>;

export interface Stamp {
  days: Days | undefined;
  /** Seconds since midnight, less the offset of its time zone. Absent from a bare date. */
  clock: number | undefined;
  /** It is like `12:30`, which may also be minutes and seconds. */
  lacksSeconds: boolean;
}

export const HOUR = 3600;
export const DAY = 86_400;
const LONGEST_STAMP = 60;
/** For dates without one. A leap year, so that every day exists, and one that no log is from. */
export const SOME_YEAR = 1904;
const CENTURY = 2000;

const COMPACT = /^((?:19|20)\d\d)-?(\d\d)-?(\d\d)[T_ :-]?(\d\d)([-._:]?)(\d\d)\5(\d\d)(?=$|[.,Z+-])/;
const CLOCK = /(?<!\d)(\d{1,4}):([0-5]?\d)(?::([0-5]?\d|60))?(?:[.,:](\d+))?(?!\d)/;
const MERIDIEM = /^\s*([ap])\.?m\b\.?/i;
const ZONE = /^\s*(Z|UTC|MSK|MES?Z|WIB|[A-Z]{1,4}T)?(?:\s?([+-])(\d\d):?(\d\d)|([+-])(\d\d?)(?= \d{4}$))?(?=$|\s)/;
const SHORT_OFFSET = /^([+-]\d\d)$/;
const SUMMER_TIME = /^(BST|[A-Z]{1,2}DT|[CEMW]EST|MESZ)$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Reads a date, a time of day or both, in ISO 8601 or as `date`, spreadsheets and logging programs write them. */
export function parseStamp(written: string): Stamp | undefined {
  if (written.length > LONGEST_STAMP) return undefined;
  const text = written.replace(/^\[|\]?[:,]?$/g, '').replace(COMPACT, '$1-$2-$3 $4:$6:$7');
  const match = CLOCK.exec(text);
  if (!match) {
    const days = parseDate(text, false);
    return days && { days, clock: undefined, lacksSeconds: false };
  }

  let rest = text.slice(match.index + match[0].length).replace(SHORT_OFFSET, '$1:00');
  const meridiem = MERIDIEM.exec(rest);
  rest = rest.slice(meridiem?.[0].length ?? 0);
  const zone = ZONE.exec(rest);
  rest = rest.slice(zone?.[0].length ?? 0);
  // A number after the time is a reading, unless it is a year.
  if (/^\s*(?!(19|20)\d\d$)[\d.,]+$/.test(rest) && !/\..*\./.test(rest)) return undefined;
  const dateText = `${text.slice(0, match.index).replace(/(T|[\s_,@-]+|\sat\s)$/, '')} ${rest}`.trim();
  const days = dateText === '' ? undefined : parseDate(dateText, true);
  if (dateText !== '' && !days) return undefined;

  const clock = secondsOf(match, meridiem?.[1]) - (zone ? offsetOf(zone) : 0);
  return { days, clock, lacksSeconds: match[3] === undefined && match[4] === undefined && !meridiem };
}

function secondsOf([, first, second, third, fraction]: RegExpExecArray, meridiem: string | undefined): number {
  const part = Number(`0.${fraction ?? 0}`);
  if (third === undefined && fraction !== undefined) return Number(first) * 60 + Number(second) + part;
  const afternoon = meridiem?.toLowerCase() === 'p' ? 12 : 0;
  const hours = meridiem ? (Number(first) % 12) + afternoon : Number(first);
  return hours * HOUR + Number(second) * 60 + Number(third ?? 0) + part;
}

/** Only differences matter, so a zone's name needs to tell no more than whether it is summer time. */
function offsetOf([, name, sign, hours, minutes, shortSign, shortHours]: RegExpExecArray): number {
  if (sign) return Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * 60);
  if (shortSign) return Number(shortSign + shortHours!) * HOUR;
  return SUMMER_TIME.test(name ?? '') ? HOUR : 0;
}

function parseDate(written: string, yearIsOptional: boolean): Days | undefined {
  const text = written.replace(WEEKDAY, '');
  const days = /[a-z]/i.test(text) ? dateWithMonthName(text) : numericDate(text, yearIsOptional);
  return days && Object.values(days).some((day) => !Number.isNaN(day)) ? days : undefined;
}

function numericDate(text: string, yearIsOptional: boolean): Days | undefined {
  const [, first, mark, second, third] = /^(\d{4}|\d\d?)([-/.])(\d\d?)(?:\2(\d{4}|\d\d?))?$/.exec(text) ?? [];
  if (first === undefined || (third === undefined && (!yearIsOptional || mark === '.'))) return undefined;
  const [a, b, c] = [Number(first), Number(second), Number(third ?? SOME_YEAR)];
  if (first.length === 4) return inEveryOrder(dayNumber(a, b, c));
  // Nobody writes the month first with dots.
  if (mark === '.') return inEveryOrder(dayNumber(c, b, a));
  return {
    dmy: dayNumber(c, b, a),
    mdy: dayNumber(c, a, b),
    ymd: mark === '-' && third?.length === 2 ? dayNumber(a, b, c) : NaN,
  };
}

function dateWithMonthName(text: string): Days | undefined {
  const parts = text.toLowerCase().split(/[\s,./-]+/);
  const month = parts.map((part) => MONTHS.indexOf(part.slice(0, 3))).find((index) => index >= 0);
  const numbers = parts.filter((part) => /^\d+(st|nd|rd|th)?$/.test(part)).map((part) => parseInt(part, 10));
  if (month === undefined || numbers.length !== parts.length - 1 || numbers.length > 2) return undefined;
  const [day = NaN, year = SOME_YEAR] = numbers[0]! > 31 ? numbers.reverse() : numbers;
  return inEveryOrder(dayNumber(year, month + 1, day));
}

function inEveryOrder(day: number): Days {
  return { dmy: day, mdy: day, ymd: day };
}

export function dayNumber(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year < 100 ? CENTURY + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 / DAY : NaN;
}
