import type { MaskedConfig } from './config-text.js';
import type { Tally } from './tally.js';

const WORD = /[\p{L}\p{N}_]+/gu;
const QUOTATION = /"[^"]*"|(?<!\w)'[^']*'|<[^<>]*>/g;
/** A shorter piece, such as "-c", is masked only within quotes. */
const DISTINCTIVE_LENGTH = 8;
/** What a sensor's file held in place of a reading. A short one, such as "N/A", is worth seeing. */
const FILE_CONTENT = /(?<=it holds ")[^]{8,}(?=", not a reading)/;

/** Returns a function that masks whatever a message quotes from a sensor's file, or from the masked parts of a config. */
export function quotationMasker({ text, hidden }: MaskedConfig, tally: Tally): (message: string) => string {
  const shown = new Set(text.match(WORD));
  const words = new Set(hidden.flatMap((piece) => piece.match(WORD) ?? []).filter((word) => !shown.has(word)));
  const pieces = [...new Set(hidden)].filter((piece) => piece.length >= DISTINCTIVE_LENGTH && !text.includes(piece));
  pieces.sort((a, b) => b.length - a.length);
  // A long quotation is cut short, perhaps within a word.
  const isHidden = (word: string, next: string | undefined) =>
    words.has(word) || (next === '…' && [...words].some((each) => each.startsWith(word)));
  const maskWords = (quotation: string) =>
    quotation.replace(WORD, (word, at: number) => (isHidden(word, quotation[at + word.length]) ? '[text]' : word));

  return (message) =>
    pieces
      .reduce((rest, piece) => rest.replaceAll(piece, '[text]'), message)
      .replace(FILE_CONTENT, (content) => (tally.add('text', content), '[text]'))
      .replace(QUOTATION, maskWords);
}
