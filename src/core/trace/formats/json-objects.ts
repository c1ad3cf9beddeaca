import { UserError } from '../../base/errors.js';
import type { Findings } from '../moments.js';
import { decode, type TextReader } from './format.js';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

interface Takers {
  object(value: JsonObject, line: number): void;
  /** A line between the objects. */
  text(text: string, line: number): void;
  end(): void;
}

const MOST_MIB = 64;
const LONGEST_TEXT = 1000;
/** A string ends with its line at the latest, so that one which was cut short does not swallow the file. */
const TOKEN = /"(?:[^"\\\r\n]|\\.)*"?|[{}]|\r\n?|\n/g;
/** Python writes NaN, and lm-sensors 3.5 leaves commas before braces and its complaints among the members. */
const FLAWS = /("(?:[^"\\]|\\.)*")|(-?\b(?:NaN|nan|Infinity|inf)\b)|,(?=\s*[}\]])/g;
const COMPLAINT = /ERROR: Can't get .*/g;

function parse(text: string): JsonObject | undefined {
  const mend = () =>
    text.replace(COMPLAINT, '').replace(FLAWS, (_, string?: string, word?: string) => string ?? (word ? 'null' : ''));
  for (const attempt of [() => text, mend]) {
    try {
      return JSON.parse(attempt()) as JsonObject;
    } catch {
      // The caller counts an object that stays broken.
    }
  }
  return undefined;
}

/** Finds the outermost objects of a text one at a time, whether they are in an array or simply follow each other. */
export function byObjects(findings: Findings, take: Takers): TextReader {
  /** The object or the line that is under way, and what of the last piece must be looked at again. */
  let taken = '';
  let rest = '';
  let depth = 0;
  let line = 1;
  let firstLine = 1;
  let followsBreak = true;
  let isIndented = false;

  const finish = () => {
    const text = decode(taken);
    const value = depth === 0 ? parse(text) : undefined;
    if (value) take.object(value, firstLine);
    else findings.skip(firstLine, text.replace(/\s+/g, ' '));
    [taken, depth] = ['', 0];
  };
  const finishText = () => {
    if (/\w/.test(taken)) take.text(decode(taken).trim(), line);
    taken = '';
  };

  const scan = (bytes: string, isLast: boolean) => {
    let from = 0;
    rest = '';
    for (const { 0: token, index } of bytes.matchAll(TOKEN)) {
      const end = index + token.length;
      if (end === bytes.length && !isLast && /^["\r]/.test(token)) {
        rest = token;
        break;
      }
      const startsLine = followsBreak && index === from;
      const isBreak = token[0] === '\r' || token[0] === '\n';
      if (followsBreak && depth > 0 && index > from) isIndented = true;
      taken += bytes.slice(from, index);
      from = end;
      followsBreak = isBreak;
      // Among indented lines, a brace at the margin starts afresh: the logger was stopped inside the last object.
      if (
        token === '{' &&
        depth > 0 &&
        startsLine &&
        (isIndented || line === firstLine + 1) &&
        !/[[,]\s*$/.test(taken.slice(-2))
      )
        finish();
      if (depth === 0 && (isBreak || token === '{')) finishText();
      if (token === '{' && depth++ === 0) [firstLine, isIndented] = [line, false];
      if (isBreak) line++;
      if (depth > 0 || !isBreak) taken += token;
      if (token === '}' && depth > 0 && --depth === 0) finish();
    }
    const between = bytes.slice(from, bytes.length - rest.length);
    if (between !== '') [isIndented, followsBreak] = [isIndented || followsBreak, false];
    taken += between;
    if (depth === 0 && taken.length > LONGEST_TEXT) taken = taken.slice(0, LONGEST_TEXT);
    if (taken.length + rest.length > MOST_MIB * 2 ** 20) {
      throw new UserError(
        `${findings.file}:${firstLine}: one JSON object is larger than ${MOST_MIB} MiB, which is the limit.`,
        {
          hint: "Pipe in its rows alone, for example with jq -c '.rows[]'.",
        },
      );
    }
  };
  return {
    push: (bytes) => scan(rest + bytes, false),
    end() {
      scan(rest, true);
      if (depth > 0) finish();
      else finishText();
      take.end();
    },
  };
}
