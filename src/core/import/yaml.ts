import { type Document, isAlias, isMap, isScalar, isSeq, type Node, parseDocument, visit } from 'yaml';
import { didYouMean } from '../text/nearest.js';
import { placeFinder } from '../text/source.js';
import { type Draft, quoted } from './draft.js';

/** Aliases multiply, so they count each time that they are used. */
const MOST_VALUES = 50_000;
const MOST_DEPTH = 32;
/** The other tools' parsers let this pass, and its meaning is plain. */
const HARMLESS = /^Comments must be separated/;
const BRACKETED_LIST = /(?<=[:-][ \t]{1,40})\[(?:[^[\]]|\[[^[\]]*\])*\]/g;
const DEEP_INDENT = ' '.repeat(32);

type Words<Text extends string> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;
export type Fields<Keys extends string> = Partial<Record<Words<Keys>, Value>>;

export interface Entry {
  key: string;
  line: number;
  value: Value;
}

/** A part of a YAML file, with its line. Every scalar is text until it is asked for as something else. */
export class Value {
  constructor(
    private readonly draft: Draft,
    readonly line: number,
    /** The key that it stands under, for messages. */
    readonly name: string,
    private readonly content: string | { items: Value[] } | { entries: Entry[] },
  ) {}

  get isList(): boolean {
    return typeof this.content !== 'string' && 'items' in this.content;
  }

  get isMap(): boolean {
    return typeof this.content !== 'string' && 'entries' in this.content;
  }

  get isEmpty(): boolean {
    return this.content === '';
  }

  text(): string {
    if (typeof this.content === 'string') return this.content;
    throw this.wrong('a single value');
  }

  number(): number {
    const text = this.text().trim();
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i.test(text) ? Number(text) : NaN;
    if (Math.abs(value) < 2 ** 31) return value;
    throw this.wrong('a number');
  }

  integer(least = -Infinity, most = Infinity): number {
    const value = this.number();
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.wrong(
      `a whole number${least > -Infinity ? ` from ${least}` : ''}${most < Infinity ? ` to ${most}` : ''}`,
    );
  }

  flag(): boolean {
    if (/^(true|yes|on|y|1)$/i.test(this.text())) return true;
    if (/^(false|no|off|n|0)$/i.test(this.text())) return false;
    throw this.wrong('true or false');
  }

  list(): Value[] {
    if (typeof this.content === 'string' || !('items' in this.content)) throw this.wrong('a list');
    this.draft.limit(this.line, this.content.items.length, `items in ${quoted(this.name)}`);
    return this.content.items;
  }

  /** A single value counts as a list of one. */
  oneOrList(): Value[] {
    return typeof this.content === 'string' ? [this] : this.list();
  }

  /** In file order, with repeated keys. */
  entries(): Entry[] {
    if (typeof this.content === 'string' || !('entries' in this.content)) throw this.wrong('a map of keys to values');
    return this.content.entries;
  }

  /** The values of `keys`, a list with spaces, in whatever case they are written. Other and repeated keys get a notice. */
  fields<Keys extends string>(keys: Keys): Fields<Keys> {
    const known = keys.split(' ') as Words<Keys>[];
    const fields: Fields<Keys> = {};
    for (const { key, line, value } of this.entries()) {
      const name = known.find((each) => each.toLowerCase() === key.toLowerCase());
      const first = name && fields[name];
      if (name === undefined)
        this.draft.note(
          line,
          `${quoted(key)} is no known setting here, and is left out. ${didYouMean(key, known)}`.trim(),
        );
      else if (first) this.draft.note(line, `${quoted(key)} is repeated. The one on line ${first.line} counts.`);
      else if (!value.isEmpty) fields[name] = value;
    }
    return fields;
  }

  missing(what: string): Error {
    return this.draft.refusal(this.line, `This entry of ${quoted(this.name)} needs ${what}.`);
  }

  wrong(expected: string): Error {
    const { content } = this;
    const actual = typeof content === 'string' ? quoted(content) : 'items' in content ? 'a list' : 'a map';
    return this.draft.refusal(this.line, `In ${quoted(this.name)}, ${expected} is needed, and there is ${actual}.`);
  }
}

const parse = (text: string) => parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false });

/** The other tools' parsers do not mind how the lines inside brackets are indented. Each line keeps its number. */
function parseLeniently(original: string): { text: string; document: Document } {
  const document = parse(original);
  if (!document.errors.some(({ message }) => message.includes('sufficiently indented')))
    return { text: original, document };
  const text = original.replace(BRACKETED_LIST, (list) => list.replaceAll('\n', `\n${DEEP_INDENT}`));
  return { text, document: parse(text) };
}

export function parseYaml(original: string, draft: Draft): Value {
  const { text, document } = parseLeniently(original);
  const placeOf = placeFinder(text);
  const lineOf = (node: unknown, otherwise: number) => {
    const offset = (node as Node | null)?.range?.[0];
    return offset === undefined ? otherwise : placeOf(offset).line;
  };
  const error = document.errors.find(({ message }) => !HARMLESS.test(message));
  if (error) {
    const cause = error.code === 'MULTIPLE_DOCS' ? 'it holds a second document' : error.message;
    throw draft.refusal(placeOf(error.pos[0]).line, `This is no valid YAML: ${cause}.`);
  }

  const targets = aliasTargets(document);
  let count = 0;
  const convert = (node: unknown, name: string, outerLine: number, depth: number): Value => {
    const line = lineOf(node, outerLine);
    if (++count > MOST_VALUES) throw draft.refusal(line, `With its aliases, the file has over ${MOST_VALUES} values.`);
    if (depth > MOST_DEPTH) throw draft.refusal(line, `This is nested over ${MOST_DEPTH} deep, or contains itself.`);
    if (isAlias(node)) {
      if (!targets.get(node)) throw draft.refusal(line, `There is no anchor ${quoted(node.source)} before this alias.`);
      return convert(targets.get(node), name, line, depth + 1);
    }
    if (isSeq(node))
      return new Value(draft, line, name, { items: node.items.map((item) => convert(item, name, line, depth + 1)) });
    if (!isMap(node)) {
      const isNull = !isScalar(node) || (node.type === 'PLAIN' && /^(~|null)?$/.test(String(node.value)));
      return new Value(draft, line, name, isNull ? '' : String(node.value));
    }
    const entries = node.items.map((pair): Entry => {
      const keyLine = lineOf(pair.key, line);
      const key = convert(pair.key, name, keyLine, depth + 1).text();
      return { key, line: keyLine, value: convert(pair.value, key, keyLine, depth + 1) };
    });
    return new Value(draft, line, name, { entries: withMerges(entries) });
  };
  return convert(document.contents, 'the file', 1, 0);
}

/** In one pass. The library would search the whole document again for each alias. */
function aliasTargets(document: Document): Map<unknown, Node | undefined> {
  const [anchors, targets] = [new Map<string, Node>(), new Map<unknown, Node | undefined>()];
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

/** `<<` brings in the keys of other maps that this one lacks. */
function withMerges(entries: Entry[]): Entry[] {
  const merged = entries.filter(({ key }) => key !== '<<');
  const keys = new Set(merged.map(({ key }) => key));
  for (const { value } of entries.filter(({ key }) => key === '<<')) {
    for (const entry of (value.isList ? value.list() : [value]).flatMap((map) => map.entries())) {
      if (!keys.has(entry.key)) merged.push(entry);
      keys.add(entry.key);
    }
  }
  return merged;
}
