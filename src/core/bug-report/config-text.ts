// A config as a bug report shows it. Only what is known to be harmless is kept, and the XML need not be well-formed.
import schema from '../../../schema/config.schema.json' with { type: 'json' };
import { kindNamed } from '../devices/kinds/index.js';
import { CATALOGUE } from '../lint/catalogue.js';
import { decodeEntities } from '../text/xml-checks.js';
import type { Tally } from './tally.js';

const SCHEMA_TEXT = JSON.stringify(schema);
const namesIn = (pattern: RegExp) => new Set([...SCHEMA_TEXT.matchAll(pattern)].map(([, name]) => name!));
const ATTRIBUTES = namesIn(/"@([\w-]+)":/g);
const ELEMENTS = namesIn(/"([a-z]+)":\{"type":"array"/g).add('thermanager');

/** The names that the format itself uses. */
export const FORMAT_WORDS = [...ATTRIBUTES, ...ELEMENTS];

/** An argument may hold anything, a `<` too, so it lasts until its own end tag or that of its resource. */
const TOKEN =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<arg(?:\s[^<>]*)?(?<!\/)>[^]*?(?=<\/arg\s*>|<\/resource\s*>|$)|<(?:"[^"<]*"|'[^'<]*'|[^<>])*>?|[^<]+/g;
const TAG_PART = /([\w:.-]+)(\s*=\s*)("[^"]*"|'[^']*'|[^\s"'>/]+)|[^\s"'=<>/]+/g;
const DECLARATION = /^<\?xml(\s+(version|encoding|standalone)\s*=\s*["'][\w.-]*["'])*\s*\?>$/;
const DIRECTIVE = /^<!--\s*(thermanager-ignore(?:-file)?)\s([^:]*?)(?::|-->)/;
const PLAIN_VALUE = /^([-+]?\d[\d.:]{0,11}|0x[\da-f]{1,8}|auto|keep|restore)$/i;
/** What a program is given may be the number to send a text message to. */
const LONG_NUMBER = /\d{8}/;
/** These attributes hold a value to write, as `<value>` does. */
const VALUE_ATTRIBUTES = ['on-exit', 'off'];
const PROGRAM = /^(\.?(\/[\w.+-]+)+|[\w.+-]+)$/;

export interface MaskedConfig {
  /** Every line keeps its number. */
  text: string;
  /** The pieces that were taken out and that a finding might quote. */
  hidden: string[];
}

interface Tag {
  name: string;
  attributes: Record<string, string>;
}

export function maskConfigText(text: string, tally: Tally): MaskedConfig {
  const tokens = text.match(TOKEN) ?? [];
  const masker = new ConfigMasker(tokens.flatMap(openingTagOf), tally);
  return { text: tokens.map((token) => masker.mask(token)).join(''), hidden: masker.hidden };
}

function openingTagOf(token: string): Tag[] {
  const name = /^<([\w:-]+)/.exec(token)?.[1];
  if (name === undefined) return [];
  const pairs = [...token.matchAll(TAG_PART)].flatMap(([, key, , value]) => (key ? [[key, unquoted(value!)]] : []));
  return [{ name, attributes: Object.fromEntries(pairs) as Tag['attributes'] }];
}

/** An alias or a union passes its values on, so it stays among `names` only if all that it stands for do. */
function dropThoseThatPassOn(names: Set<string | undefined>, tags: Tag[]): void {
  const before = names.size;
  let owner: string | undefined;
  for (const { attributes } of tags.filter(({ name }) => name === 'resource')) {
    const isDeclared = 'type' in attributes;
    if (isDeclared) owner = attributes.name;
    const member = isDeclared ? attributes.resource : attributes.name;
    if (member !== undefined && !names.has(member)) names.delete(owner);
  }
  if (names.size < before) dropThoseThatPassOn(names, tags);
}

const unquoted = (value: string) => value.replace(/^["']|["']$/g, '');
const lineBreaksOf = (text: string) => text.replace(/[^\n]/g, '');

class ConfigMasker {
  readonly hidden: string[] = [];
  private readonly devices: Set<string | undefined>;
  private readonly nonActions: Set<string | undefined>;
  /** The resources whose values reach no program and no log, and so cannot be messages or tokens. */
  private readonly takingSettings: Set<string | undefined>;
  /** The element that the next text is in, as far as that matters. */
  private inside: Tag | undefined;
  private argumentsSeen = 0;

  constructor(
    tags: Tag[],
    private readonly tally: Tally,
  ) {
    const declared = tags.filter(({ name, attributes }) => name === 'resource' && 'type' in attributes);
    const roleOf = ({ attributes }: Tag) => kindNamed(attributes.type!)?.role ?? 'action';
    const namesOf = (resources: Tag[]) => new Set(resources.map(({ attributes }) => attributes.name));
    const hasActions = declared.some((tag) => roleOf(tag) === 'action') || tags.some(({ name }) => name === 'arg');
    this.devices = namesOf(declared.filter((tag) => roleOf(tag) === 'device'));
    this.nonActions = namesOf(declared.filter((tag) => roleOf(tag) !== 'action'));
    dropThoseThatPassOn(this.nonActions, tags);
    this.takingSettings = hasActions ? this.devices : namesOf(declared);
  }

  mask(token: string): string {
    if (token.startsWith('<!--')) return this.comment(token);
    if (DECLARATION.test(token)) return token;
    if (/^<arg[\s>]/.test(token) && token.includes('>')) return this.argument(token);
    return /^<\/?[\w:-]+(?:[\s/>]|$)/.test(token) ? this.tag(token) : this.text(token);
  }

  private hide(text: string, kind: 'argument' | 'text'): string {
    const piece = text.trim();
    if (piece === '') return text;
    this.hidden.push(piece, decodeEntities(piece.replace(/<!\[CDATA\[|\]\]>/g, '')));
    this.tally.add(kind, piece);
    return text.replace(piece, () => `[${kind}]${lineBreaksOf(piece)}`);
  }

  /** One that silences findings keeps the codes, which explain why those are missing. */
  private comment(token: string): string {
    this.tally.add('comment', token);
    const [, keyword, list = ''] = DIRECTIVE.exec(token) ?? [];
    const words = list.split(/[\s,]+/).filter(Boolean);
    if (token.includes('thermanager-ignore')) this.hidden.push(token);
    const kept = keyword ? [keyword, ...words.filter((word) => CATALOGUE.has(word))].join(' ') : '[comment]';
    return `<!-- ${kept}${token.endsWith('-->') ? ' -->' : ''}${lineBreaksOf(token)}`;
  }

  /** The first is the program, which is shown unless it is a whole command line. */
  private argument(token: string): string {
    const end = token.indexOf('>') + 1;
    const content = token.slice(end);
    const program = this.argumentsSeen++ === 0 && PROGRAM.test(content.trim());
    return this.tag(token.slice(0, end)) + (program ? content : this.hide(content, 'argument'));
  }

  private tag(token: string): string {
    const [tag] = openingTagOf(token);
    this.inside = token.endsWith('/>') ? undefined : tag;
    if (tag?.name === 'resource') this.argumentsSeen = 0;
    const [start] = /^<\/?[\w:-]+/.exec(token)!;
    const maskPart = (part: string, key?: string, equals?: string, value?: string) => {
      if (key === undefined) return ATTRIBUTES.has(part) ? part : this.hide(part, 'text');
      const content = unquoted(value!);
      const isKnown = tag !== undefined && ELEMENTS.has(tag.name) && ATTRIBUTES.has(key);
      const target = tag?.attributes.resource ?? tag?.attributes.name;
      if (isKnown && (!VALUE_ATTRIBUTES.includes(key) || this.isHarmlessValue(content, target))) return part;
      return `${key}${equals}${value!.replace(content, () => this.hide(content, 'text'))}`;
    };
    return start + token.slice(start.length).replace(TAG_PART, maskPart);
  }

  private text(token: string): string {
    const content = token.replace(/^<!\[CDATA\[|\]\]>$/g, '').trim();
    const { name, attributes = {} } = this.inside ?? {};
    const isPath = name === 'resource' && this.devices.has(attributes.name) && /^[^\s"=]+$/.test(content);
    const isValue = name === 'value' && this.isHarmlessValue(content, attributes.resource);
    return isPath || isValue ? token : this.hide(token, 'text');
  }

  private isHarmlessValue(value: string, resource: string | undefined): boolean {
    if (LONG_NUMBER.test(value) && !this.nonActions.has(resource)) return false;
    return PLAIN_VALUE.test(value) || this.takingSettings.has(resource);
  }
}
