import type { Layout } from './layout.js';
import type { Field, Moment } from './moments.js';
import type { Column } from './types.js';
import { parseValue } from './values.js';

const ROWS_COMPARED = 5;

const numberIn = (cell: string | number | null | undefined) => parseValue(String(cell ?? ''))?.value;

/**
 * Some tools' logs also read as a plain table, and `#N` must mean the same readings either way. This puts each field
 * in the place of the table's column that has its numbers, and fills the gaps with placeholders.
 */
export function inPlacesOf({ columns, rows }: Layout, fields: Field[], sample: Moment[]): Field[] {
  const moments = sample.slice(0, Math.min(ROWS_COMPARED, rows.length));
  const places: (Field | undefined)[] = columns.map(() => undefined);
  const unplaced = fields.filter((each) => {
    const values = moments.map(({ readings }) => numberIn(readings.find(([{ key }]) => key === each.key)?.[1]));
    const isTwin = ({ index, kind }: Column) => {
      // To the table, a round that lacks a line is a failed read of every column.
      const cells = values.map((_, row) => numberIn(rows[row]![index]));
      const agrees = cells.every((cell, row) => cell === undefined || cell === values[row]);
      return kind === 'number' && !places[index] && agrees && cells.some((cell) => cell !== undefined);
    };
    const twin = columns.find(isTwin);
    if (twin) places[twin.index] = each;
    return !twin;
  });
  if (!places.some((each) => each?.quantity === 'temperature')) return fields;

  const filled = columns.map(
    ({ index, kind }): Field =>
      places[index] ??
      (kind === 'number' ? undefined : unplaced.shift()) ?? { key: `${index}`, name: '', quantity: 'other' },
  );
  return [...filled, ...unplaced];
}
