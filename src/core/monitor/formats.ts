import { withoutFormulaGuard } from '../trace/headers.js';

export type Cell = string | number | null;

/** How a recording is spelled. Every line ends in a newline. */
export interface RecordingFormat {
  title: string;
  header(columns: string[]): string;
  row(columns: string[], cells: Cell[]): string;
  /** The columns of a file that starts with this line, or none if it is not of this format. */
  columnsOf(firstLine: string): string[];
  /** Whether this is the beginning of a row, and not all of it. */
  isTornRow(line: string, columns: string[]): boolean;
}

/** What a spreadsheet would take for a formula, and what would look as if it had been guarded. */
const NEEDS_APOSTROPHE = /^'*[=+\-@]/;

function csvName(name: string): string {
  const text = NEEDS_APOSTROPHE.test(name) ? `'${name}` : name;
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function nameInCsv(field: string): string {
  const text = field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
  return withoutFormulaGuard(text);
}

const csv: RecordingFormat = {
  title: 'CSV',
  header: (columns) => `${columns.map(csvName).join(',')}\n`,
  row: (_columns, cells) => `${cells.join(',')}\n`,
  columnsOf: (line) => line.match(/"(?:[^"]|"")*"|[^,]+/g)?.map(nameInCsv) ?? [],
  isTornRow: (line, columns) => /^[-\d.,:TZ]+$/.test(line) && line.split(',').length < columns.length,
};

const jsonl: RecordingFormat = {
  title: 'JSON Lines',
  header: () => '',
  // Joined as text, because an object would move a name such as "0" before "time".
  row: (columns, cells) =>
    `{${columns.map((name, index) => `${JSON.stringify(name)}:${JSON.stringify(cells[index])}`).join(',')}}\n`,
  columnsOf(line) {
    try {
      const names = Object.keys(JSON.parse(line) as object);
      return line.startsWith('{"time":') ? ['time', ...names.filter((name) => name !== 'time')] : [];
    } catch {
      return [];
    }
  },
  isTornRow: (line) => line.startsWith('{') && !line.trimEnd().endsWith('}'),
};

export const FORMATS = { csv, jsonl };
export type FormatName = keyof typeof FORMATS;

export function formatForFile(file: string | undefined): FormatName {
  return /\.(jsonl|ndjson|json)$/i.test(file ?? '') ? 'jsonl' : 'csv';
}
