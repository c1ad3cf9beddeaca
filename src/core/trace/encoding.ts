import { type Chunks, peek } from './input.js';

/** How UTF-16 starts: with a byte-order mark, or with the NULs of its first ASCII characters. */
const UTF_16: [RegExp, string][] = [
  [/^(fffe|((?!00)..00){4})/, 'utf-16le'],
  [/^(feff|(00(?!00)..){4})/, 'utf-16be'],
];
const UTF_8_MARK = 'efbbbf';
const SIGNATURE_BYTES = 8;

/** Text in which ASCII stands for itself, without a byte-order mark. */
export async function* asciiCompatible(source: Chunks): Chunks {
  const { start, chunks } = await peek(source, ({ length }) => length >= SIGNATURE_BYTES);
  const signature = start.toString('hex', 0, SIGNATURE_BYTES);
  const encoding = UTF_16.find(([pattern]) => pattern.test(signature))?.[1];
  if (encoding === undefined) {
    await chunks.next();
    yield signature.startsWith(UTF_8_MARK) ? start.subarray(UTF_8_MARK.length / 2) : start;
    yield* chunks;
    return;
  }
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}
