import { didYouMean } from '../text/nearest.js';
import { parseCInteger } from '../text/numbers.js';
import { type Draft, quoted } from './draft.js';
import { matching } from './patterns.js';

const PER_OUTPUT = ['FCFANS', 'MINTEMP', 'MAXTEMP', 'MINSTART', 'MINSTOP', 'MINPWM', 'MAXPWM', 'AVERAGE'] as const;
const KEYS = ['INTERVAL', 'DEVPATH', 'DEVNAME', 'FCTEMPS', ...PER_OUTPUT] as const;
export type Key = (typeof KEYS)[number];

/** One word of a setting: `name=value`, or a bare value. */
export interface Item {
  line: number;
  text: string;
  name: string | undefined;
  value: string;
}

/** The `KEY=item item` lines of a fancontrol config, looked up as its script does. */
export class Settings {
  private readonly items = new Map<string, Item[]>(KEYS.map((key) => [key, []]));
  private readonly used = new Set<Item>();

  constructor(
    text: string,
    private readonly draft: Draft,
  ) {
    text.split('\n').forEach((content, index) => this.readLine(content, index + 1));
  }

  all(key: Key): Item[] {
    return this.items.get(key)!;
  }

  /** The script takes the output's path as a regular expression, which may match another output's item too. */
  find(key: Key, output: Item): Item | undefined {
    const { draft } = this;
    const named = this.all(key).filter(({ name }) => name !== undefined);
    const texts = named.map(({ text }) => text);
    const matches = matching(draft, output.line, output.name!, texts);
    const own = named.filter(({ name }) => name === output.name);
    const others = named.filter((item, index) => matches[index] && !own.includes(item));
    const [first, ...rest] = own.length > 0 ? own : others;
    if (!first) return undefined;
    const rival = rest.find(({ value }) => value !== first.value);
    if (rival)
      throw draft.refusal(
        rival.line,
        `${key} has two values for one output: ${quoted(first.text)} and ${quoted(rival.text)}.`,
      );
    for (const item of [first, ...rest]) this.used.add(item);
    if (others[0]) {
      const outcome = own.length > 0 ? "Here only the output's own value counts." : 'So it counts here too.';
      draft.note(
        first.line,
        `fancontrol also takes ${key}'s ${quoted(others[0].text)} for ${quoted(output.name!)}. ${outcome}`,
      );
    }
    return first;
  }

  integer(key: Key, { line, value }: Item): number {
    const number = parseCInteger(value);
    if (!number.whole || Math.abs(number.value) > 1e6)
      throw this.draft.refusal(line, `${key} must be a whole number of a sensible size, and is ${quoted(value)}.`);
    if (number.octal) this.draft.note(line, `The leading zero makes ${key}'s ${value} octal: it is ${number.value}.`);
    return number.value;
  }

  /** Call it once every output has been looked up. */
  noteUnused(): void {
    const outputs = this.all('FCTEMPS').map(({ name }) => name!);
    for (const { line, text, name } of [...this.all('DEVPATH'), ...this.all('DEVNAME')])
      if (name === undefined)
        this.draft.note(line, `${quoted(text)} is left out, since it does not say which hwmonN it is for.`);
    for (const key of PER_OUTPUT) {
      for (const { line, text, name } of this.all(key).filter((item) => !this.used.has(item))) {
        const cause =
          name === undefined
            ? `It names no output: ${key}=${outputs[0]}=${text} would.`
            : `FCTEMPS has no such output. ${didYouMean(name, outputs)}`.trim();
        this.draft.note(line, `fancontrol ignores ${quoted(`${key}=${text}`)}, and so does this config. ${cause}`);
      }
    }
  }

  private readLine(content: string, line: number): void {
    const { draft } = this;
    const setting = content.replace(/(^|\s)#.*/, '');
    if (setting.trim() === '') return;
    const [, key = '', rest = ''] = /^(\w+)=(.*)/s.exec(setting) ?? [];
    const items = this.items.get(key);
    if (!items) {
      const word = /\w+/.exec(setting)?.[0] ?? '';
      const cause = this.items.has(word) ? `A setting starts its line with "${word}=".` : didYouMean(word, KEYS);
      return draft.note(line, `fancontrol ignores ${quoted(setting.trim())}, and so does this config. ${cause}`.trim());
    }
    for (const text of rest.split(/\s+/).filter(Boolean)) {
      const [name, value] = text.split('=') as [string, string?];
      items.push(value === undefined ? { line, text, name: undefined, value: name } : { line, text, name, value });
    }
    draft.limit(line, items.length, `items of ${key}`);
  }
}
