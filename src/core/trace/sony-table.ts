import type { Chunks } from './input.js';
import { SONY_COLUMNS, SONY_SENSORS, SonyLogDecoder } from './sony-log.js';

/** A zone that could not be read is logged as 0, which must not pass for a temperature. */
function toCell(text: string | undefined, index: number): string {
  const isFailed = text === undefined || (text === '0' && SONY_SENSORS[index]!.zeroWhenUnreadable);
  return isFailed ? 'null' : text.replace(/[\s"]+/g, ' ');
}

/** Sony's binary log as a table with tabs: an added header, and a line for each record. */
export async function* sonyLogAsTable(name: string, chunks: Chunks): Chunks {
  yield Buffer.from(`time [ms]\t${SONY_COLUMNS.join('\t')}\n`);
  const decoder = new SonyLogDecoder(name);
  for await (const chunk of chunks) {
    const lines = Array.from(decoder.push(chunk), ({ time, texts }) => `${time}\t${texts.map(toCell).join('\t')}\n`);
    yield Buffer.from(lines.join(''));
  }
  // These lines are not rows, so they are counted as skipped.
  yield Buffer.from('a damaged record\n'.repeat(decoder.damagedRecords + Math.sign(decoder.tornBytes)));
}
