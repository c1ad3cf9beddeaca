import { counted } from '../../core/text/counted.js';
import { shorten } from '../../core/trace/columns.js';
import type { Survey } from '../../core/trace/survey.js';
import { type Column, renderTable } from '../table.js';
import { printable } from '../terminal.js';

const COLUMNS: Column[] = [
  { title: '#', align: 'right' },
  { title: 'Column' },
  { title: 'Measures' },
  { title: 'Unit' },
  { title: 'Lowest', align: 'right' },
  { title: 'Highest', align: 'right' },
  { title: 'First' },
];

const figure = (value: number | null) => (value === null ? '' : String(Number(value.toFixed(3))));

export function renderSurvey({ file, format, rows, duration, columns }: Survey, width: number): string {
  const size = rows === null ? 'judged by its first rows' : `${counted(rows, 'row')} over ${figure(duration)} s`;
  const lines = columns.map(({ number, name, measures, unit, min, max, example }) => [
    String(number),
    printable(name) || '(no header)',
    measures === 'other' ? '' : (measures ?? ''),
    unit === 'C' || unit === 'F' ? `°${unit}` : (unit ?? ''),
    figure(min),
    figure(max),
    printable(shorten(example)) || '(no reading)',
  ]);
  return `${printable(file)}: ${format}, ${size}\n\n${renderTable(COLUMNS, lines, width)}`;
}
