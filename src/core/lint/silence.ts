import type { Config } from '../config/types.js';
import { type Place, placeFinder } from '../text/source.js';
import type { XmlElement } from '../text/xml.js';
import { elementsOf } from './analysis/elements.js';
import { perConfig } from './analysis/memo.js';

export const IGNORE = 'thermanager-ignore';
export const IGNORE_FILE = 'thermanager-ignore-file';

/** A comment such as `<!-- thermanager-ignore no-default, octal-number: the reason -->`. */
export interface Directive extends Place {
  keyword: string;
  codes: string[];
  /** The element that it covers, with all that is inside. Absent when it has none. */
  target: XmlElement | undefined;
}

/** CDATA is matched only to pass over it: what looks like a comment there is text. */
const COMMENT = /<!\[CDATA\[[^]*?\]\]>|<!--([^]*?)-->/g;
const DIRECTIVE = /^\s*(thermanager-ignore[\w-]*)([^:]*)/;

export const directivesOf = perConfig((config): Directive[] => {
  const { text } = config.source;
  if (!text.includes(IGNORE)) return [];
  const placeOf = placeFinder(text);
  const elements = elementsOf(config);
  const firstOnLine = new Map(elements.toReversed().map((element) => [element.line, element]));
  const directives: Directive[] = [];
  let next = 0;
  for (const { 1: comment = '', index } of text.matchAll(COMMENT)) {
    const [, keyword, list = ''] = DIRECTIVE.exec(comment) ?? [];
    if (keyword === undefined) continue;
    while (next < elements.length && elements[next]!.start < index) next++;
    const place = placeOf(index);
    // A comment at the end of a line speaks of that line.
    const nearby = firstOnLine.get(place.line) ?? elements[next];
    const target = keyword === IGNORE_FILE ? config.root : keyword === IGNORE ? nearby : undefined;
    directives.push({ ...place, keyword, codes: list.split(/[\s,]+/).filter(Boolean), target });
  }
  return directives;
});

/** For each element, the lists of codes that comments silence on it and on its ancestors. */
const silencedCodes = perConfig((config) => {
  const own = new Map<XmlElement, Set<string>>();
  for (const { target, codes } of directivesOf(config)) {
    if (!target) continue;
    const known = own.get(target) ?? new Set();
    for (const code of codes) known.add(code);
    own.set(target, known);
  }
  const silenced = new Map<Place, Set<string>[]>();
  const descend = (element: XmlElement, inherited: Set<string>[]) => {
    const lists = own.has(element) ? [...inherited, own.get(element)!] : inherited;
    silenced.set(element, lists);
    for (const child of element.children) descend(child, lists);
  };
  if (own.size > 0) descend(config.root, []);
  return silenced;
});

export function isSilenced(config: Config, code: string, at: Place): boolean {
  const silenced = silencedCodes(config);
  return (silenced.get(at) ?? silenced.get(config.root) ?? []).some((codes) => codes.has(code));
}
