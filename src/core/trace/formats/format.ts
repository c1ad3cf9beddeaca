import { isUtf8 } from 'node:buffer';
import { MAX_LINE_BYTES } from '../limits.js';
import { LINE_BREAK } from '../lines.js';
import type { Findings } from '../moments.js';
import { withoutNoise } from '../noise.js';
import { lineTooLong } from '../sample.js';
import type { TraceOptions } from '../types.js';

/** A tool's output that is no plain table. `head` is the first lines of a file, without colour codes. */
export interface LogFormat {
  name: string;
  /** Its time is one of its fields, and is found as in any table. */
  leavesTimeOpen?: boolean;
  /** Its rows may belong to several devices. */
  mayTakeTurns?: boolean;
  /** A short loop under plain dates is read as any other, so that its columns keep their numbers. */
  yieldsToPlainLoop?: boolean;
  recognises(head: string[], options: TraceOptions): boolean;
  open(findings: Findings, head: string[]): TextReader;
}

export interface TextReader {
  /** Takes the next piece of the file, with one character for each byte. */
  push(bytes: string): void;
  end(): void;
}

const PLAIN = /^[\t -~]*$/;

/** From one character a byte to clean text. Each piece is judged by itself, so a file may mix UTF-8 with Latin-1. */
export function decode(bytes: string): string {
  if (PLAIN.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  // A log that was copied from a web page has no-break spaces.
  return withoutNoise(isUtf8(buffer) ? buffer.toString() : bytes).replaceAll('\u00a0', ' ');
}

/** For a format that is read line by line. Blank lines are left out. */
export function byLines(
  { file }: Findings,
  take: (text: string, line: number) => void,
  end: () => void = () => {},
): TextReader {
  let rest = '';
  let line = 0;
  const takeLine = (bytes: string) => {
    const text = decode(bytes).trimEnd();
    line++;
    if (text !== '') take(text, line);
  };
  return {
    push(bytes) {
      const lines = (rest + bytes).split(LINE_BREAK);
      rest = lines.pop()!;
      lines.forEach(takeLine);
      if (rest.length > MAX_LINE_BYTES) throw lineTooLong(file, line + 1);
    },
    end() {
      takeLine(rest);
      end();
    },
  };
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
