export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'latin1' | (string & {});

/** A config's text with `\n` line ends, and how it was saved. */
export interface Source {
  file: string;
  text: string;
  encoding: Encoding;
  bom: boolean;
  newline: '\n' | '\r\n' | '\r';
}

/** How a file starts in each encoding: a byte-order mark, or the NULs around its first ASCII character. */
const SIGNATURES: [RegExp, Encoding][] = [
  [/^(fffe0000|..000000)/, 'utf-32le'],
  [/^(0000feff|000000..)/, 'utf-32be'],
  [/^(fffe|..00)/, 'utf-16le'],
  [/^(feff|00..)/, 'utf-16be'],
];

export function decodeSource(bytes: Uint8Array, file: string): Source {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = detectEncoding(buffer);
  const raw = decode(buffer, encoding);
  return {
    file,
    text: raw.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n'),
    encoding,
    bom: raw.startsWith('\uFEFF'),
    newline: (/\r\n|\r|\n/.exec(raw)?.[0] ?? '\n') as Source['newline'],
  };
}

function detectEncoding(buffer: Buffer): Encoding {
  const start = buffer.toString('hex', 0, 4);
  const wide = SIGNATURES.find(([signature]) => signature.test(start));
  if (wide) return wide[1];
  // Editors re-save as UTF-8 and leave the declaration behind, and legacy text is hardly ever valid UTF-8.
  if (start.startsWith('efbbbf') || Buffer.from(buffer.toString()).equals(buffer)) return 'utf-8';
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(buffer.toString('latin1', 0, 200))?.[1];
  if (declared === undefined || /^(utf|iso-8859-1$|latin-?1$)/i.test(declared)) return 'latin1';
  try {
    return new TextDecoder(declared).encoding;
  } catch {
    return 'latin1';
  }
}

function decode(buffer: Buffer, encoding: Encoding): string {
  if (encoding === 'utf-8') return buffer.toString();
  if (encoding === 'latin1') return buffer.toString('latin1');
  if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding, { ignoreBOM: true }).decode(buffer);
  let text = '';
  for (let at = 0; at + 4 <= buffer.length; at += 4) {
    const point = encoding === 'utf-32le' ? buffer.readUInt32LE(at) : buffer.readUInt32BE(at);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

/** Returns a function from an offset in `text` to its line and column. */
export function placeFinder(text: string): (offset: number) => Place {
  const lineStarts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
  return (offset) => {
    let low = 0;
    let high = lineStarts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (lineStarts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - lineStarts[low]! + 1 };
  };
}

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  line: number;
  column: number;
}
