import { didYouMean } from '../../text/nearest.js';
import { parseCInteger } from '../../text/numbers.js';
import { placeFinder } from '../../text/source.js';
import { type Draft, quoted } from '../draft.js';
import type { Level, SensorEntry, ThinkfanConfig } from './types.js';

/** A comment, a quoted text, a bracket or a word. Commas only separate. */
const TOKEN = /#.*|"[^"\n]*"|[(){}]|[^\s,(){}#]+/g;
const CLOSING: Record<string, string> = { '(': ')', '{': '}' };

const SENSOR_KEYWORDS = new Map(
  Object.entries<SensorEntry['source']>({
    hwmon: 'file',
    tp_thermal: 'tpacpi',
    atasmart: 'atasmart',
    nv_thermal: 'nvml',
  }),
);
const FAN_KEYWORDS = ['tp_fan', 'pwm_fan'];

/** A word, or what stands in a pair of brackets. */
type Part = { line: number } & ({ word: string; parts?: undefined } | { parts: Part[]; word?: undefined });

export function readLegacySyntax(text: string, draft: Draft): ThinkfanConfig {
  const config: ThinkfanConfig = { sensors: [], fans: [], levels: [] };
  const parts = partsOf(text, draft);
  for (let at = 0; at < parts.length; at++) {
    const { line, word, parts: inside } = parts[at]!;
    draft.limit(line, config.levels.length + config.sensors.length + config.fans.length, 'entries');
    if (inside) {
      config.levels.push(readLevel(draft, line, inside));
      continue;
    }
    const path = parts[++at]?.word ?? '';
    const keyword = presentKeyword(draft, line, word, path);
    if (path === '') throw draft.refusal(line, `${quoted(word)} needs a path.`);
    const source = SENSOR_KEYWORDS.get(keyword);
    if (source === undefined) {
      config.fans.push({ line, path, isThinkpad: keyword === 'tp_fan' });
      continue;
    }
    // A level on the next line looks just like three corrections.
    const corrections = parts[at + 1]?.line === parts[at]!.line ? parts[at + 1]!.parts : undefined;
    if (corrections) at++;
    config.sensors.push({ line, path, source, corrections: (corrections ?? []).map((part) => integer(draft, part)) });
  }
  return config;
}

function partsOf(text: string, draft: Draft): Part[] {
  const placeOf = placeFinder(text);
  const open: { closing?: string; line: number; parts: Part[] }[] = [{ line: 1, parts: [] }];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.startsWith('#')) continue;
    const { line } = placeOf(index);
    const { closing, parts } = open.at(-1)!;
    if (token === '(' || token === '{') {
      const group = { closing: CLOSING[token], line, parts: [] };
      parts.push(group);
      open.push(group);
    } else if (token === closing) open.pop();
    else if (token === ')' || token === '}') throw draft.refusal(line, `This "${token}" closes nothing that is open.`);
    else parts.push({ line, word: token.replace(/^"(.*)"$/, '$1') });
  }
  if (open.length > 1) throw draft.refusal(open[1]!.line, `This bracket is never closed with "${open[1]!.closing}".`);
  return open[0]!.parts;
}

function presentKeyword(draft: Draft, line: number, word: string, path: string): string {
  const known = [...SENSOR_KEYWORDS.keys(), ...FAN_KEYWORDS];
  if (known.includes(word)) return word;
  if (word !== 'sensor' && word !== 'fan')
    throw draft.refusal(line, `${quoted(word)} is no keyword of thinkfan's. ${didYouMean(word, known)}`.trim());
  const [plain, thinkpad] = word === 'fan' ? FAN_KEYWORDS.toReversed() : SENSOR_KEYWORDS.keys();
  const keyword = path.startsWith('/proc/') ? thinkpad! : plain!;
  draft.note(line, `thinkfan no longer accepts the old keyword "${word}". It is read as "${keyword}".`);
  return keyword;
}

function readLevel(draft: Draft, line: number, [speed, low, high, ...rest]: Part[]): Level {
  if (speed?.word === undefined || !low || !high || rest.length > 0 || !low.parts !== !high.parts)
    throw draft.refusal(line, 'A level must be (LEVEL, LOW, HIGH) or { "level N" (LOWS) (HIGHS) }.');
  const limits = (part: Part) =>
    (part.parts ?? [part]).map((each) => (each.word === '.' ? Infinity : integer(draft, each)));
  const speeds = [parseCInteger(speed.word).whole ? String(integer(draft, speed)) : speed.word];
  return { line, speeds, lows: limits(low), highs: limits(high), perSensor: low.parts !== undefined };
}

function integer(draft: Draft, { line, word = '(' }: Part): number {
  const { value, whole, octal } = parseCInteger(word);
  if (!whole) throw draft.refusal(line, `A whole number is needed, and there is ${quoted(word)}.`);
  if (octal && value !== Number(word)) draft.note(line, `The leading zero makes ${word} octal: it is ${value}.`);
  return value;
}
