import type { ProgramResult } from '../system/programs.js';
import type { ProgramSettings } from './kind.js';

const EXCERPT_LENGTH = 40;

/** Colours and other control sequences hold digits. */
// eslint-disable-next-line no-control-regex
const CONTROL_SEQUENCE = /\x1b\[[\d;?]*[a-z]/gi;
/** A hyphen right after a letter or a digit joins words, and is no sign. */
const NUMBER = /(?:(?<![a-z\d])[-−])?(?:\d+(?:\.\d+)?|(?<![a-z.])\.\d+)(?:e[-+]?\d+)?/i;

/** The first number that a sensor's program printed, times its scale, or why there is none. */
export function readProgram({ words, scale }: ProgramSettings, result: ProgramResult): number | { problem: string } {
  if (result.failure !== undefined) return { problem: `${words[0]}: ${result.failure}` };
  const text = result.output.replace(CONTROL_SEQUENCE, '').trim();
  // Without rounding, 64.1 * 1000 would miss a trigger of 64100.
  const value = Number((Number(NUMBER.exec(text)?.[0].replace('−', '-')) * scale).toPrecision(15));
  if (Number.isFinite(value)) return value;
  const printed = text === '' ? 'nothing' : `no number: ${JSON.stringify(text.slice(0, EXCERPT_LENGTH))}`;
  return { problem: `${words[0]} printed ${printed}` };
}
