const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function toBytes(text: string): Uint8Array {
  return encoder.encode(text);
}

export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** Text that comes from Windows may be in UTF-16, and then starts with a byte-order mark. */
export function decode(bytes: Uint8Array): string {
  const mark = bytes.length < 2 ? 0 : (bytes[0]! << 8) | bytes[1]!;
  if (mark !== 0xfeff && mark !== 0xfffe) return decoder.decode(bytes);
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return new TextDecoder(mark === 0xfeff ? 'utf-16be' : 'utf-16le', { ignoreBOM: true }).decode(whole);
}

export function concatenate(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
