import { DUTY_UNIT } from '../devices/kinds/pwm.js';

/** How each unit is spelled in cells and headers, in lower case and without spaces. */
const SPELLINGS: [unit: string, pattern: RegExp][] = [
  ['mC', /^(m|milli-?)([°o]?c|deg(rees?)?(c|celsius)?|celsius)$/],
  ['dC', /^(d|deci-?|0\.1)([°o]?c|deg(rees?)?(c|celsius)?|celsius)$/],
  // A degree sign that went through the wrong code page comes out as one or two other characters.
  ['C', /^(([^\w%]{0,3}|â°|o|deg\.?|degrees?|grad)(c|celsius)|centigrade)$/],
  ['F', /^([^\w%]{0,3}|â°|o|deg\.?|degrees?)(f|fahrenheit)$/],
  ['K', /^(°?k|kelvin)$/],
  ['%', /^(%|pct|perc|percent)$/],
  ['W', /^(w|watts?)$/],
  ['V', /^(v|volts?)$/],
  ['s', /^(s|secs?|seconds?)$/],
  ['ms', /^(ms|msecs?|millis|milliseconds?)$/],
  ['us', /^([uμ]s|usecs?|micros|microseconds?)$/],
  ['ns', /^(ns|nsecs?|nanos|nanoseconds?)$/],
  ['min', /^(mins?|minutes?)$/],
  ['h', /^(h|hrs?|hours?)$/],
];
const SYMBOLS = [
  'Hz',
  'kHz',
  'MHz',
  'GHz',
  'mW',
  'uW',
  'mV',
  'uV',
  'mA',
  'rpm',
  DUTY_UNIT,
  'kB',
  'MB',
  'GB',
  'MiB',
  'GiB',
];
const LONGEST_UNIT = 24;

const knownUnits = new Map<string, string | undefined>();
const MOST_KNOWN_UNITS = 1000;

/** The usual symbol for a unit, however it is spelled: `°C`, `'C` and `deg C` are all `C`. */
export function unitOf(text: string): string | undefined {
  if (text.length > LONGEST_UNIT) return undefined;
  if (knownUnits.has(text)) return knownUnits.get(text);
  const word = text.normalize('NFKC').toLowerCase().replace(/[\s_]/g, '');
  const unit =
    SPELLINGS.find(([, pattern]) => pattern.test(word))?.[0] ?? SYMBOLS.find((symbol) => symbol.toLowerCase() === word);
  if (knownUnits.size < MOST_KNOWN_UNITS) knownUnits.set(text, unit);
  return unit;
}

export function isUnitWord(text: string): boolean {
  return unitOf(text) !== undefined;
}

export interface CellValue {
  value: number;
  unit: string | undefined;
  /** The `temp` of `temp=48.3'C`. */
  label: string | undefined;
}

const LONGEST_VALUE = 120;
const VALUE = /^(?:(\p{L}[^=:]*)[=:]\s*)?([+-]?)([.,]?\d(?:[\d.,' ]*\d)?\.?)(e[+-]?\d+)?\s*(.*)$/iu;
const DECIMAL = /^\d*[.,]?\d*$/;
const GROUPED = /^(\d{1,3}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const NOT_ASCII = /[^ -~°]/;

/** Reads `48.3`, `48,3`, `4.83E+01`, `+48.3 °C` or `temp=48.3'C`. Anything else is not a number, and never 0. */
export function parseValue(text: string): CellValue | undefined {
  if (text.length > LONGEST_VALUE) return undefined;
  const match = VALUE.exec(NOT_ASCII.test(text) ? text.normalize('NFKC').replace(/[−–]/, '-') : text);
  if (!match) return undefined;
  const [, label, sign, written, exponent = '', suffix] = match;
  const unit = suffix ? unitOf(suffix) : undefined;
  if (suffix && unit === undefined && suffix !== '°') return undefined;
  const value = Number(`${sign}${withDecimalPoint(written!)}${exponent}`);
  return Number.isFinite(value) ? { value, unit, label: label?.trim() } : undefined;
}

/** A single comma or point is the decimal mark. Thousands are only taken as such where nothing else fits. */
function withDecimalPoint(written: string): string {
  if (DECIMAL.test(written)) return written.replace(',', '.');
  const grouped = GROUPED.exec(written);
  return grouped ? `${grouped[1]!.replace(/\D/g, '')}.${grouped[3] ?? 0}` : 'NaN';
}

/** The usual ways to write that there was no reading. */
export function isMissing(text: string): boolean {
  return /^(|[-–—?]+|[[#]?n\/?a\]?|-?nan|null|nil|none|\[not supported\])$/i.test(text);
}
