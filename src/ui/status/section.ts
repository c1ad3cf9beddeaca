import type { Column } from '../table.js';

export interface StatusSection {
  columns: Column[];
  rows: string[][];
  /** Plain text to go under the table. */
  notes?: string[];
}
