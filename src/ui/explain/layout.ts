import stringWidth from 'string-width';
import type { Span } from '../../core/explain/ranges.js';
import type { SensorStory, Setting } from '../../core/explain/types.js';
import { PER_DEGREE } from '../../core/config/units.js';
import { wrap } from '../../core/text/wrap.js';
import { colours, printable } from '../terminal.js';

export const INDENT = '  ';
const GAP = 2;
const WIDEST_PROSE = 100;
const NARROWEST = 10;

/** Stands for an output that has not been written. */
const UNTOUCHED = 'not set';

/** Indented text. Only a terminal has a finite `width`, so that a pipe can be searched for a whole sentence. */
export function prose(text: string, width: number, lead = ''): string {
  const room = Math.max(NARROWEST, Math.min(width, WIDEST_PROSE) - INDENT.length - lead.length);
  const lines = width === Infinity ? [printable(text)] : wrap(printable(text), room);
  return lines.map((line, index) => INDENT + (index === 0 ? lead : ' '.repeat(lead.length)) + line).join('\n');
}

export function heading(title: string, rest = ''): string {
  return colours.bold(printable(title)) + (rest && `, ${printable(rest)}`);
}

/** The first row is the titles. */
export function columnWidths(rows: string[][]): number[] {
  return rows[0]!.map((_, column) => rows.reduce((most, row) => Math.max(most, stringWidth(row[column]!)), 0));
}

export function tableWidth(rows: string[][]): number {
  return columnWidths(rows).reduce((sum, width) => sum + width + GAP, INDENT.length - GAP);
}

/** Nothing is ever cut off, since half a number would be a wrong one. */
export function table(rows: string[][]): string {
  const widths = columnWidths(rows);
  const padded = (cell: string, column: number) => cell + ' '.repeat(widths[column]! - stringWidth(cell) + GAP);
  const lines = rows.map((row) => row.map(padded).join('').trimEnd());
  return lines.map((line, index) => INDENT + (index === 0 ? colours.bold(line) : line)).join('\n');
}

/** `24 to 47 %`, with a unit that both share said once. */
export function between(first: string, last: string): string {
  if (first === last) return first;
  const [, number, unit] = /^([\d.]+)( \S+)$/.exec(first) ?? [];
  if (unit && /^[\d.]+ \S+$/.test(last) && last.endsWith(unit)) return `${number} to ${last}`;
  return `${first} to ${first.startsWith('state ') ? last.replace(/^state /, '') : last}`;
}

/** For the settings of neighbouring ranges: the first and the last. A `*` marks a governor at work. */
export function cellOf(settings: (Setting | null | undefined)[]): string {
  const [first, last] = [settings[0], settings.at(-1)];
  const text = between((first?.least ?? first)?.text ?? UNTOUCHED, last?.text ?? UNTOUCHED);
  return printable(settings.some((setting) => setting?.least) ? `${text} *` : text);
}

export const GOVERNOR_KEY = '* A governor moves it between the two, as far as it needs to.';

export interface Scale {
  unit: SensorStory['unit'];
  /** The edges of a curve lie anywhere, and a tenth of a degree is close enough. */
  isRounded: boolean;
}

export function numberOf(reading: number, { unit, isRounded }: Scale): string {
  const shown = unit === null || unit === 'rpm' ? reading : reading / PER_DEGREE[unit];
  return String(Number(shown.toFixed(isRounded ? 1 : 3)));
}

export function symbolOf({ unit }: Scale): string {
  return unit === null ? '' : unit === 'rpm' ? ' rpm' : ' °C';
}

/** The first number is the reading at which the range starts, and the second that at which the next one does. */
export function describeSpan({ lowest, highest }: Span, isRising: boolean, scale: Scale): string {
  const [start, end] = isRising ? [lowest, Math.floor(highest) + 1] : [highest, Math.ceil(lowest) - 1];
  // Coming down to 64.999 °C is falling below 65 °C.
  const isJustUnder = (reading: number) => !isRising && scale.unit === 'mC' && (reading + 1) % 100 === 0;
  const number = (reading: number) => numberOf(isJustUnder(reading) ? reading + 1 : reading, scale);
  const withUnit = (reading: number) => number(reading) + symbolOf(scale);
  if (isJustUnder(start) && !Number.isFinite(end)) return `below ${withUnit(start)}`;
  if (isJustUnder(end) && !Number.isFinite(start)) return `${withUnit(end)} and above`;
  if (!Number.isFinite(start) && !Number.isFinite(end)) return 'any reading';
  if (!Number.isFinite(start)) return `${isRising ? 'below' : 'above'} ${withUnit(end)}`;
  if (!Number.isFinite(end)) return `${withUnit(start)} and ${isRising ? 'above' : 'below'}`;
  if (lowest === highest) return numberOf(start, scale) + symbolOf(scale);
  return number(start) === number(end) ? withUnit(start) : `${number(start)} to ${withUnit(end)}`;
}

export function spanOver(spans: Span[]): Span {
  const [first, last] = [spans[0]!, spans.at(-1)!];
  return { lowest: Math.min(first.lowest, last.lowest), highest: Math.max(first.highest, last.highest) };
}

const MOST_ROWS = 24;
const ROWS_WHEN_FOLDED = 14;

/** A fine curve has hundreds of steps. Where there are many rows, neighbours for which `mayJoin` holds share one. */
export function folded<T>(items: T[], mayJoin: (a: T, b: T) => boolean): T[][] {
  const size = items.length > MOST_ROWS ? Math.ceil(items.length / ROWS_WHEN_FOLDED) : 1;
  const groups: T[][] = [];
  items.forEach((item, index) => {
    const last = groups.at(-1);
    // The two ends keep their rows, since they reach far.
    const isInner = index > 1 && index < items.length - 1;
    if (last && isInner && last.length < size && mayJoin(last.at(-1)!, item)) last.push(item);
    else groups.push([item]);
  });
  return groups;
}

/** Whether one setting is at most a small step from the other, as on a slope. */
export function isSmallStep(a: Setting | null | undefined, b: Setting | null | undefined): boolean {
  if (a?.least?.value !== b?.least?.value) return false;
  const [x, y] = [a, b].map((setting) => setting?.amount ?? Number(setting?.value)) as [number, number];
  return a?.value === b?.value || Math.abs(x - y) <= Math.max(a?.unit === '%' ? 5 : 1, 0.05 * Math.max(x, y));
}
