import { UserError } from '../base/errors.js';
import { findColumn } from './columns.js';
import type { Layout } from './layout.js';
import type { TraceOptions } from './types.js';

/** Keeps the rows in which one cell holds one text. */
export interface RowFilter {
  cell: number;
  text: string;
}

export function findRowFilter(layout: Layout, { where }: TraceOptions): RowFilter | undefined {
  if (where === undefined) return undefined;
  const [, column, text] = /^(.+?)=(.*)$/s.exec(where) ?? [];
  if (column !== undefined) return { cell: findColumn(layout, column).index, text: text!.trim() };
  throw new UserError(`--where: cannot read "${where}".`, { hint: 'Write it as COLUMN=VALUE, such as index=0.' });
}
