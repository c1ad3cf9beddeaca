import { UserError } from '../base/errors.js';
import { didYouMean } from '../text/nearest.js';
import { nameKey } from './headers.js';
import type { Column } from './types.js';

interface Table {
  name: string;
  columns: readonly Column[];
}

export const TEMPERATURE_UNITS = ['C', 'dC', 'mC', 'F', 'K'] as const;
export type TemperatureUnit = (typeof TEMPERATURE_UNITS)[number];

const MOST_LISTED = 40;

export function isTemperatureUnit(unit: string | undefined): unit is TemperatureUnit {
  return TEMPERATURE_UNITS.includes(unit as TemperatureUnit);
}

/** By what its format says, or else by its unit or its name. */
export function looksLikeTemperature({ kind, unit, name, quantity }: Column): boolean {
  if (kind !== 'number') return false;
  if (quantity) return quantity === 'temperature';
  return unit === undefined ? /(?<!at)temp|te?mp\b|therm|tctl|tdie/i.test(name) : isTemperatureUnit(unit);
}

/** It only keeps the numbers of the columns after it. */
export function isPlaceholder({ kind, quantity }: Column): boolean {
  return kind === 'empty' && quantity === 'other';
}

/** `"temp"`, or `#2` for a column without a header. */
export function labelOf({ header, index }: Column): string {
  return header === '' ? `#${index + 1}` : `"${header}"`;
}

/** The columns that a name fits best: exactly, or else whatever the letter case and spacing, or else without a unit. */
export function columnsNamed(columns: readonly Column[], name: string): Column[] {
  const key = nameKey(name);
  const tests = [
    (column: Column) => column.header === name,
    (column: Column) => nameKey(column.header) === key,
    (column: Column) => nameKey(column.name) === key,
    (column: Column) => column.aliases?.some((alias) => nameKey(alias) === key),
  ];
  if (key === '') return [];
  return tests.map((test) => columns.filter(test)).find((found) => found.length > 0) ?? [];
}

/** The column that the user means by a header or by `#N`. */
export function findColumn(table: Table, wanted: string): Column {
  const number = /^#(\d+)$/.exec(wanted)?.[1];
  const found =
    number === undefined
      ? columnsNamed(table.columns, wanted)
      : table.columns.filter(({ index }) => index + 1 === Number(number));
  if (found.length === 1) return found[0]!;
  const defaults = found.filter(({ isDefault }) => isDefault);
  if (defaults.length === 1) return defaults[0]!;
  if (found.length > 1) {
    throw new UserError(`${table.name} has ${found.length} columns named "${wanted}".`, {
      hint: `Give the number of the one you mean, such as '#${found[0]!.index + 1}':\n${listColumns(found)}`,
    });
  }
  const headers = table.columns.map(({ header }) => header).filter(Boolean);
  throw new UserError(`${table.name} has no column "${wanted}".`, {
    hint: `${didYouMean(wanted, headers)}Its columns are:\n${listColumns(table.columns)}`,
  });
}

/** One column a line, with its number and an example. Of a very wide table, the temperatures come first. */
export function listColumns(all: readonly Column[]): string {
  const columns = all.filter((column) => !isPlaceholder(column));
  const listed = columns
    .toSorted((a, b) => Number(looksLikeTemperature(b)) - Number(looksLikeTemperature(a)))
    .slice(0, MOST_LISTED)
    .sort((a, b) => a.index - b.index);
  const lines = listed.map(
    ({ index, header, example }) =>
      `  ${`#${index + 1}`.padEnd(4)} ${shorten(header) || '(no header)'}: ${shorten(example) || '(empty)'}`,
  );
  if (listed.length < columns.length) lines.push(`  and ${columns.length - listed.length} more`);
  return lines.join('\n');
}

const LONGEST_EXCERPT = 60;

/** Text from the file, cut to fit in one line of a message. */
export function shorten(text: string): string {
  const line = text.slice(0, LONGEST_EXCERPT).replace(/\s/g, ' ');
  return text.length > LONGEST_EXCERPT ? `${line}…` : line;
}
