import { StringDecoder } from 'node:string_decoder';
import type { Chunks } from './input.js';
import { MAX_LINE_BYTES } from './limits.js';
import { lineTooLong } from './sample.js';

/** A carriage return at the very end may be half of a line break. */
export const LINE_BREAK = /\r\n|\n|\r(?!$)/;

/** Rewrites text line by line. Returns what follows the last line break. Latin-1 keeps any bytes as they are. */
export async function* rewriteLines(
  name: string,
  chunks: Chunks,
  encoding: 'utf8' | 'latin1',
  rewrite: (line: string) => string,
): AsyncGenerator<Buffer, string> {
  const decoder = new StringDecoder(encoding);
  let rest = '';
  let linesRead = 0;
  for await (const chunk of chunks) {
    const lines = (rest + decoder.write(chunk)).split(LINE_BREAK);
    rest = lines.pop()!;
    linesRead += lines.length;
    if (rest.length > MAX_LINE_BYTES) throw lineTooLong(name, linesRead + 1);
    yield Buffer.from(lines.map((line) => `${rewrite(line)}\n`).join(''), encoding);
  }
  return rest;
}
