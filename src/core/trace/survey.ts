import { isPlaceholder, looksLikeTemperature } from './columns.js';
import type { Column, Quantity, Trace } from './types.js';

/** What was understood of a trace, for someone who has no config yet. */
export interface Survey {
  file: string;
  format: string;
  /** `null` while a flag is missing. */
  rows: number | null;
  duration: number | null;
  skippedRows: number | null;
  columns: SurveyedColumn[];
}

export interface SurveyedColumn {
  /** From 1. */
  number: number;
  name: string;
  measures: Quantity | 'text' | null;
  unit: string | null;
  min: number | null;
  max: number | null;
  example: string;
}

const BY_UNIT: [RegExp, Quantity][] = [
  [/Hz$/, 'frequency'],
  [/^[mu]?W$/, 'power'],
  [/^rpm$/, 'fan'],
];

function measureOf(column: Column): SurveyedColumn['measures'] {
  const { kind, quantity, unit = '', name } = column;
  if (kind === 'time' || kind === 'text') return kind;
  if (quantity) return quantity;
  if (looksLikeTemperature(column)) return 'temperature';
  if (/^%?$/.test(unit) && /load|usage|util|busy/i.test(name) && !/mem|ram|swap|disk|page/i.test(name)) return 'load';
  return BY_UNIT.find(([pattern]) => pattern.test(unit))?.[1] ?? null;
}

/** Reads the whole trace, or its first part where a flag is missing. */
export async function survey(trace: Trace): Promise<{ survey: Survey; notices: string[] }> {
  const shown = trace.columns.filter((column) => !isPlaceholder(column));
  const numbers = shown.filter(({ kind }) => kind === 'number');
  const [lows, highs] = [numbers.map(() => Infinity), numbers.map(() => -Infinity)];
  const see = (value: number, slot: number) => {
    if (value < lows[slot]!) lows[slot] = value;
    if (value > highs[slot]!) highs[slot] = value;
  };

  // The preview may find a doubt of its own, about the order of day and month.
  const previews = trace.preview(numbers);
  if (trace.questions.length > 0) previews.forEach((values, slot) => values.forEach((value) => see(value, slot)));

  let duration = 0;
  const onRow = (t: number, values: Float64Array) => {
    duration = t;
    values.forEach(see);
  };
  const report = trace.questions.length === 0 ? await trace.read(numbers, onRow) : undefined;
  const finite = (value: number | undefined) => (Number.isFinite(value) ? value! : null);
  const columns = shown.map((column) => ({
    number: column.index + 1,
    name: column.header,
    measures: measureOf(column),
    unit: column.unit ?? null,
    min: finite(lows[numbers.indexOf(column)]),
    max: finite(highs[numbers.indexOf(column)]),
    example: column.example,
  }));
  return {
    survey: {
      file: trace.name,
      format: trace.format,
      rows: report?.rows ?? null,
      duration: report ? duration : null,
      skippedRows: report?.skippedRows ?? null,
      columns,
    },
    notices: report?.notices ?? [
      ...trace.notices,
      ...trace.questions.map(({ message, remedy }) => `${message} ${remedy.advice}`),
    ],
  };
}
