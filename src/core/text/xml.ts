import { XMLParser } from 'fast-xml-parser';
import { type Place, placeFinder } from './source.js';
import { decodeEntities, wellFormed, XmlSyntaxError } from './xml-checks.js';

export interface XmlElement extends Place {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** Its own text, trimmed, without comments, with CDATA and entities resolved. */
  text: string;
  /** Where it starts and ends in the source's text. */
  start: number;
  end: number;
}

/** One node of fast-xml-parser's ordered output: `{ tag: [children], ':@': attributes }` or `{ '#text': text }`. */
type ParsedNode = Record<string | symbol, unknown>;

const POSITION = XMLParser.getMetaDataSymbol() as symbol;
// The prefix keeps names such as "constructor" from meeting the parser's guard against prototype pollution.
const PREFIX = '@';

const parser = new XMLParser({
  preserveOrder: true,
  captureMetaData: true,
  ignoreAttributes: false,
  attributeNamePrefix: PREFIX,
  cdataPropName: '#cdata',
  parseTagValue: false,
  processEntities: false,
  trimValues: false,
});

/** Parses text with `\n` line ends into its root element, or throws an `XmlSyntaxError`. */
export function parseXml(text: string): XmlElement {
  const checked = wellFormed(text);
  const placeOf = placeFinder(text);

  function toElement(node: ParsedNode): XmlElement {
    const name = Object.keys(node).find((key) => key !== ':@')!;
    const { startIndex, endIndex } = node[POSITION] as { startIndex: number; endIndex: number };
    const attributes = Object.create(null) as XmlElement['attributes'];
    for (const [key, value] of Object.entries((node[':@'] ?? {}) as Record<string, string>)) {
      attributes[key.slice(PREFIX.length)] = decodeEntities(value.replace(/[\t\n]/g, ' '));
    }
    const children: XmlElement[] = [];
    let ownText = '';
    for (const child of node[name] as ParsedNode[]) {
      if ('#text' in child) ownText += decodeEntities(child['#text'] as string);
      else if ('#cdata' in child) ownText += (child['#cdata'] as { '#text': string }[])[0]?.['#text'] ?? '';
      else children.push(toElement(child));
    }
    const { line, column } = placeOf(startIndex);
    return { name, attributes, children, text: ownText.trim(), line, column, start: startIndex, end: endIndex };
  }

  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(checked) as ParsedNode[];
  } catch (error) {
    throw new XmlSyntaxError((error as Error).message, placeOf(0), 'Correct the XML.');
  }
  return toElement(nodes.find((node) => !('#text' in node))!);
}

export function childrenNamed(element: XmlElement, name: string): XmlElement[] {
  return element.children.filter((child) => child.name === name);
}

/** Text made safe for an attribute value or an element's content. */
export function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
}
