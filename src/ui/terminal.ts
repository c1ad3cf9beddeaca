import { Chalk, type ChalkInstance } from 'chalk';
import { environment, isTerminal, terminalColumns } from '#runtime/process';
import { STDERR, STDOUT } from '../core/system/descriptors.js';
import { wrap } from '../core/text/wrap.js';

function coloursFor(descriptor: number): ChalkInstance {
  const { NO_COLOR, FORCE_COLOR, TERM } = environment;
  const forced = FORCE_COLOR !== undefined && !['', '0', 'false'].includes(FORCE_COLOR);
  const wanted = !NO_COLOR && (forced || (isTerminal(descriptor) && TERM !== 'dumb'));
  return new Chalk({ level: wanted ? 1 : 0 });
}

/** Colours for stdout: none when it is piped, or with NO_COLOR. */
export const colours = coloursFor(STDOUT);
export const errorColours = coloursFor(STDERR);

/** The columns to wrap stdout at. Nothing for a pipe, which can then be searched for a whole sentence. */
export function wrappingWidth(most: number): number | undefined {
  return isTerminal(STDOUT) ? Math.min(terminalColumns() ?? most, most) : undefined;
}

const CONTROL_CHARACTERS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escape(character: string): string {
  const code = character.charCodeAt(0).toString(16);
  return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
}

/** Text from a user's file or a driver, made safe for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(CONTROL_CHARACTERS, escape);
}

/** One paragraph of such text, in lines of at most `width`. */
export function wrapped(text: string, width: number): string {
  return wrap(printable(text), width).join('\n');
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** JSON in which no character can act on a terminal. JSON.stringify leaves the C1 controls alone. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\u007f-\u009f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}
