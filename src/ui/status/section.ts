import type { Column } from '../table.js';

export interface Section {
  columns: Column[];
  rows: string[][];
  /** Plain text to go under the table. */
  notes?: string[];
}
