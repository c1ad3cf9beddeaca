import { UserError } from '../errors.js';
import { findColumn, labelOf, shorten } from './columns.js';
import type { Layout } from './layout.js';
import type { Column, TraceOptions } from './types.js';

/** Keeps the rows in which one cell holds one text. */
export interface RowFilter {
  cell: number;
  text: string;
}

const NAMES_A_DEVICE = /^$|index|\bid$|uuid|gpu|cpu|core|package|sensor|zone|name|label|device|type|chip|channel|host/i;
const MOST_SHOWN = 8;

/** Some logs give each device a row of its own. Read as one series, they would be a temperature that jumps about. */
export function findRowFilter(layout: Layout, { where }: TraceOptions): RowFilter | undefined {
  if (where !== undefined) {
    const [, column, text] = /^(.+?)=(.*)$/s.exec(where) ?? [];
    if (column !== undefined) return { cell: findColumn(layout, column).index, text: text!.trim() };
    throw new UserError(`--where: cannot read "${where}".`, { hint: 'Write it as COLUMN=VALUE, such as index=0.' });
  }
  for (const column of layout.columns) {
    const devices = devicesIn(layout, column);
    if (!devices) continue;
    const shown = devices.slice(0, MOST_SHOWN).map(shorten).join(', ') + (devices.length > MOST_SHOWN ? ', …' : '');
    throw new UserError(
      `${layout.name} has rows for several devices: column ${labelOf(column)} goes through ${shown}.`,
      {
        hint: `Keep the rows of one, for example with --where '#${column.index + 1}=${devices[0]!.replaceAll("'", "'\\''")}'.`,
      },
    );
  }
  return undefined;
}

/** The values of a column that goes through the same few names, or small numbers, over and over. */
function devicesIn({ rows, columns }: Layout, { index, header, kind, unit }: Column): string[] | undefined {
  if (kind === 'time' || unit !== undefined || !NAMES_A_DEVICE.test(header)) return undefined;
  const cells = rows.map((row) => row[index] ?? '');
  const period = cells.indexOf(cells[0]!, 1);
  if (period < 2 || cells.length < 2 * period || cells.some((cell, row) => cell !== cells[row % period]))
    return undefined;
  const devices = cells.slice(0, period);
  const isIndex = devices.every((cell) => cell === '-' || (/^\d+$/.test(cell) && Number(cell) <= period));
  const hasReadings = columns.some((other) => other.index > index && other.kind === 'number');
  return hasReadings && !devices.includes('') && (kind === 'text' || isIndex) ? devices : undefined;
}
