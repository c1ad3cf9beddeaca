import type { Source } from '../../text/source.js';

/** The bytes of a source, saved as its file was: the reverse of `decodeSource`. */
export function encodeSource({ text, encoding, bom, newline }: Source): Buffer {
  const raw = (bom ? '\uFEFF' : '') + text.replaceAll('\n', newline);
  switch (encoding) {
    case 'utf-8':
      return Buffer.from(raw);
    case 'latin1':
      return Buffer.from(raw, 'latin1');
    case 'utf-16le':
      return Buffer.from(raw, 'utf16le');
    case 'utf-16be':
      return Buffer.from(raw, 'utf16le').swap16();
    case 'utf-32le':
      return utf32(raw);
    case 'utf-32be':
      return utf32(raw).swap32();
    default:
      return legacy(raw, encoding);
  }
}

function utf32(text: string): Buffer {
  const characters = [...text];
  const bytes = Buffer.alloc(4 * characters.length);
  characters.forEach((character, index) => bytes.writeUInt32LE(character.codePointAt(0)!, 4 * index));
  return bytes;
}

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const FIRST_HIGH_BYTE = 0x80;

/** Node decodes code pages but does not encode them, so this turns its table round. */
function legacy(text: string, encoding: string): Buffer {
  const decoder = new TextDecoder(encoding);
  const pairs = BYTES.slice(FIRST_HIGH_BYTE).flatMap((lead) => BYTES.map((trail) => [lead, trail]));
  const sequences = [...pairs, ...BYTES.map((byte) => [byte])];
  const table = new Map(sequences.map((bytes) => [decoder.decode(Uint8Array.from(bytes)), bytes]));
  const bytesOf = (character: string) => table.get(character) ?? [...Buffer.from(`&#${character.codePointAt(0)};`)];
  return Buffer.from([...text].flatMap(bytesOf));
}
