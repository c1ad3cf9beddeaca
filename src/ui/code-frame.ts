import stringWidth from 'string-width';
import type { Place } from '../core/text/source.js';
import { colours, printable } from './terminal.js';

const TAB = '  ';
/** A longer line is cut to the part around the place. */
const MAX_WIDTH = 110;
const CONTEXT = 20;

/** A line of a file with its number, and a mark under the tag or comment that starts at the place. */
export function codeFrame(lines: string[], { line, column }: Place, paint: (text: string) => string): string[] {
  const text = lines[line - 1] ?? '';
  const shown = (part: string) => printable(part.replaceAll('\t', TAB));
  const start = column - 1;
  const from = text.length > MAX_WIDTH ? Math.max(0, start - CONTEXT) : 0;
  const before = (from > 0 ? '…' : '') + shown(text.slice(from, start)).trimStart();
  const rest = text.slice(start, from + MAX_WIDTH);
  const marked = shown(/^<[^>]*>?/.exec(rest)?.[0] ?? rest.slice(0, 1));
  const after = shown(rest).trimEnd() + (text.length > from + MAX_WIDTH ? '…' : '');

  const gutter = (label: string) => colours.dim(`  ${label.padStart(String(line).length)} |`);
  return [
    `${gutter(String(line))} ${before}${after}`.trimEnd(),
    `${gutter('')} ${' '.repeat(stringWidth(before))}${paint('^'.repeat(Math.max(1, stringWidth(marked))))}`,
  ];
}
