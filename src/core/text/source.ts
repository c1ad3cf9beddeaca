import { orUndefined } from '../base/errors.js';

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
  const encoding = detectEncoding(bytes);
  const raw = decode(bytes, encoding);
  return {
    file,
    text: raw.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n'),
    encoding,
    bom: raw.startsWith('\uFEFF'),
    newline: (/\r\n|\r|\n/.exec(raw)?.[0] ?? '\n') as Source['newline'],
  };
}

function detectEncoding(bytes: Uint8Array): Encoding {
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
  const wide = SIGNATURES.find(([signature]) => signature.test(start));
  if (wide) return wide[1];
  // Editors re-save as UTF-8 and leave the declaration behind, and legacy text is hardly ever valid UTF-8.
  if (start.startsWith('efbbbf') || isUtf8(bytes)) return 'utf-8';
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(fromLatin1(bytes.subarray(0, 200)))?.[1];
  if (declared === undefined || /^(utf|iso-8859-1$|latin-?1$)/i.test(declared)) return 'latin1';
  try {
    return new TextDecoder(declared).encoding;
  } catch {
    return 'latin1';
  }
}

function isUtf8(bytes: Uint8Array): boolean {
  return orUndefined(() => new TextDecoder('utf-8', { fatal: true }).decode(bytes)) !== undefined;
}

/** To `TextDecoder` this name means Windows-1252, which could not be written back byte for byte. */
function fromLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

function decode(bytes: Uint8Array, encoding: Encoding): string {
  if (encoding === 'latin1') return fromLatin1(bytes);
  if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, encoding === 'utf-32le');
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
