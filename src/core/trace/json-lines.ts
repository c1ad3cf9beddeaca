import type { Chunks } from './input.js';
import { LINE_BREAK, rewriteLines } from './lines.js';
import { isComment } from './sample.js';

const LINES_SAMPLED = 300;

type Row = Record<string, unknown>;

function parseRow(line: string): Row | undefined {
  if (!line.trimStart().startsWith('{')) return undefined;
  try {
    // Python writes NaN, and the lines of an array end in commas.
    return JSON.parse(line.replace(/(":\s*)(NaN|-?Infinity)\b/g, '$1null').replace(/\},\s*$/, '}')) as Row;
  } catch {
    return undefined;
  }
}

/** The keys of the first objects, if the text is JSON Lines. */
export function jsonKeys(head: Buffer): string[] | undefined {
  if (!head.includes('{"') && !head.includes('{ "')) return undefined;
  const lines = head.toString().split(LINE_BREAK, LINES_SAMPLED).filter(Boolean);
  const rows = lines.map(parseRow).filter((row) => row !== undefined);
  if (rows.length === 0 || rows.length * 2 < lines.length) return undefined;
  return [...new Set(rows.flatMap((row) => Object.keys(row)))];
}

function quote(text: string): string {
  return `"${text.replace(/[\r\n]/g, ' ').replaceAll('"', '""')}"`;
}

function toCell(value: unknown): string {
  if (typeof value === 'number') return String(value);
  return typeof value === 'string' ? quote(value) : 'null';
}

function toTableLine(line: string, keys: string[]): string {
  const row = parseRow(line);
  if (row) return keys.map((key) => toCell(row[key])).join('\t');
  // Its own text could pass for a header.
  return /^[\s[\]]*$/.test(line) || isComment(line.trim()) ? '' : 'malformed';
}

/** The same rows as a table with tabs, under one added line: the header. A broken line stays, to be counted. */
export async function* jsonLinesAsTable(name: string, chunks: Chunks, keys: string[]): Chunks {
  yield Buffer.from(`${keys.map(quote).join('\t')}\n`);
  const rest = yield* rewriteLines(name, chunks, 'utf8', (line) => toTableLine(line, keys));
  yield Buffer.from(`${toTableLine(rest, keys)}\n`);
}
