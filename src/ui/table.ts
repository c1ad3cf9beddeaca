import Table from 'cli-table3';
import { colours } from './terminal.js';

export interface Column {
  title: string;
  align?: 'left' | 'right';
}

export const left = (title: string): Column => ({ title });
export const right = (title: string): Column => ({ title, align: 'right' });

const GAP = 2;
const NO_BORDERS = {
  ...Object.fromEntries(
    ['top', 'bottom']
      .flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`])
      .map((part) => [part, '']),
  ),
  ...Object.fromEntries(['left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid'].map((part) => [part, ''])),
  middle: ' '.repeat(GAP),
};

/**
 * A borderless table no wider than `width`: the widest text columns are cut to fit, numbers never.
 * Cells may be coloured, so the caller passes users' text through `printable`.
 */
export function renderTable(columns: Column[], rows: string[][], width = 80): string {
  const draw = (colWidths: number[]) => {
    const table = new Table({
      head: columns.map(({ title }) => colours.bold(title)),
      colAligns: columns.map(({ align }) => align ?? 'left'),
      colWidths,
      chars: NO_BORDERS,
      style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
    });
    for (const row of rows) table.push(row);
    return { text: table.toString().replace(/ +$/gm, ''), widths: table.options.colWidths as number[] };
  };

  const { text, widths } = draw([]);
  let excess = widths.reduce((sum, each) => sum + each + GAP, -GAP) - width;
  if (excess <= 0) return text;
  const textColumns = columns.flatMap(({ align }, index) => (align === 'right' ? [] : [index]));
  for (; excess > 0 && textColumns.length > 0; excess--) {
    const widest = textColumns.reduce((a, b) => (widths[b]! > widths[a]! ? b : a));
    if (widths[widest]! <= 4) break;
    widths[widest]!--;
  }
  return draw(widths).text;
}
