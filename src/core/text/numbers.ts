const C_INTEGER = /^\s*([+-]?)(0[xX][\da-fA-F]+|0[0-7]*|\d+)/;

export interface CInteger {
  value: number;
  /** False when C would stop early: `75.5` is 75 and `7O000` is 7. */
  whole: boolean;
  octal: boolean;
}

/** Reads a number as C's `strtol(text, 0)` does: `0x1F` is hex, `010` is octal, and no digits at all is 0. */
export function parseCInteger(text: string): CInteger {
  const match = C_INTEGER.exec(text);
  if (!match) return { value: 0, whole: false, octal: false };
  const digits = match[2]!;
  const octal = /^0\d/.test(digits);
  // strtol, too, stops at its largest number.
  const magnitude = Math.min(octal ? parseInt(digits, 8) : Number(digits), Number.MAX_SAFE_INTEGER);
  return {
    value: match[1] === '-' ? 0 - magnitude : magnitude,
    whole: text.slice(match[0].length).trim() === '',
    octal,
  };
}

export function parseLevel(text: string): number {
  return text.trim() === 'off' ? 0 : parseCInteger(text).value;
}

/** The decimal integer that a file's text starts with, or NaN. */
export function leadingInteger(text: string): number {
  return parseInt(text, 10);
}

/** A list such as a frequency table, lowest first. */
export function ascendingIntegers(text: string): number[] {
  return (text.match(/\d+/g) ?? []).map(Number).sort((a, b) => a - b);
}

/** Polling faster than this would warm the machine. */
export const MIN_INTERVAL_MS = 10;

const MILLISECONDS_IN = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/** `500ms`, `10s`, `2min` or `1h`, in seconds. */
export function parseDuration(text: string): number | undefined {
  const match = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|m|min|h)\s*$/.exec(text);
  return match ? (Number(match[1]) * MILLISECONDS_IN[match[2] as keyof typeof MILLISECONDS_IN]) / 1000 : undefined;
}
