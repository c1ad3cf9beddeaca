/** Text that comes from Windows may be in UTF-16, and then starts with a byte-order mark. */
export function decode(buffer: Buffer, length = buffer.length): string {
  const mark = length < 2 ? 0 : buffer.readUInt16BE();
  if (mark === 0xfeff) buffer.subarray(0, length - (length % 2)).swap16();
  return buffer.toString(mark === 0xfeff || mark === 0xfffe ? 'utf16le' : 'utf8', 0, length);
}
