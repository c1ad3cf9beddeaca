import { XMLValidator } from 'fast-xml-parser';
import { type Place, placeFinder } from './source.js';

export const MAX_DEPTH = 32;
export const MAX_ELEMENTS = 100_000;

export class XmlSyntaxError extends Error {
  constructor(
    message: string,
    readonly place: Place,
    readonly hint: string,
  ) {
    super(message);
  }
}

/** Thrown before the tree is built, which takes a kilobyte for each `<a/>`. */
export class TooManyElements extends Error {
  constructor(readonly place: Place) {
    super('too many elements');
  }
}

const NAMED_ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = /&(?:#x([\da-fA-F]+);|#(\d+);|([\w.:-]+);)?/g;
// eslint-disable-next-line no-control-regex -- XML forbids exactly these
const FORBIDDEN_CHARACTER = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/;
/** Each kind of markup runs to its closing mark or to the end, so that scanning stays linear on a broken file. */
const MARKUP =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<!DOCTYPE[^[>]*(?:\[[^]*?(?:\]\s*>|$)|>|$)|<(?:"[^"]*"?|'[^']*'?|[^"'<>]+)*>?|[^<]+/g;

function referenceText(hex?: string, decimal?: string, name?: string): string | undefined {
  if (name !== undefined) return NAMED_ENTITIES.get(name);
  const point = hex === undefined ? Number(decimal) : parseInt(hex, 16);
  if (!(point <= 0x10ffff)) return undefined;
  const character = String.fromCodePoint(point);
  return FORBIDDEN_CHARACTER.test(character) ? undefined : character;
}

export function decodeEntities(text: string): string {
  return text.replace(
    REFERENCE,
    (whole, hex?: string, decimal?: string, name?: string) => referenceText(hex, decimal, name) ?? whole,
  );
}

/**
 * Throws unless `text` is well-formed. fast-xml-parser's validator lets through several things that the libxml2
 * in Sony's daemon refuses, so those are checked here. Returns the text with its DOCTYPE and processing
 * instructions blanked, offsets unchanged.
 */
export function wellFormed(text: string): string {
  const fail = (offset: number, message: string, hint: string): never => {
    throw new XmlSyntaxError(message, placeFinder(text)(offset), hint);
  };
  if (text.trim() === '') fail(0, 'The file is empty', 'A config starts with <thermanager>.');
  const forbidden = text.search(FORBIDDEN_CHARACTER);
  if (forbidden >= 0)
    fail(forbidden, 'XML does not allow this control character', 'Remove it, and check that this is a text file.');

  const open: { name: string; offset: number }[] = [];
  let roots = 0;
  let elements = 0;
  const checked = text.replace(MARKUP, (token, offset: number) => {
    if (token.startsWith('<!--')) {
      const dashes = token.indexOf('--', 4);
      if (dashes < 0) fail(offset, 'This comment is never closed', 'End it with -->.');
      if (!token.startsWith('-->', dashes))
        fail(offset + dashes, 'A comment may not contain "--"', 'Comments do not nest. Write "- -" for two dashes.');
      return token;
    }
    if (token.startsWith('<![CDATA[') && open.length > 0) {
      return token.endsWith(']]>') ? token : fail(offset, 'This CDATA section is never closed', 'End it with ]]>.');
    }
    if (token.startsWith('<?') || token.startsWith('<!DOCTYPE')) {
      const entity = token.indexOf('<!ENTITY');
      if (entity >= 0)
        fail(offset + entity, 'Entity definitions are not accepted', 'Write the text out where it is used.');
      if (offset > 0 && /^<\?xml\s/.test(token))
        fail(offset, 'The XML declaration must be the very first thing in the file', 'Remove what comes before it.');
      return token.replace(/[^\n]/g, ' ');
    }
    if (token.startsWith('<!')) fail(offset, 'This is not a comment or an element', 'A comment starts with <!--.');

    if (!token.startsWith('<') && open.length === 0 && token.trim() !== '')
      fail(
        offset + token.search(/\S/),
        'There is text outside the root element',
        'Remove it. A config is XML that starts with <thermanager>.',
      );
    for (const { 0: whole, 1: hex, 2: decimal, 3: name, index } of token.includes('&')
      ? token.matchAll(REFERENCE)
      : []) {
      if (referenceText(hex, decimal, name) === undefined)
        fail(offset + index, `"${whole}" is not an entity that XML knows`, 'Write & as &amp;.');
    }
    if (!token.startsWith('<')) return token;
    if (token.includes('<', 1) || !token.endsWith('>'))
      fail(offset, 'This tag is not closed', 'Look for a missing > or quote. In a value, write < as &lt;.');
    if (token.startsWith('</')) {
      const name = token.slice(2, -1).trim();
      const start = open.pop();
      if (start && start.name !== name) {
        fail(
          offset,
          `</${name}> does not match <${start.name}> on line ${placeFinder(text)(start.offset).line}`,
          `Close <${start.name}> first.`,
        );
      }
      return token;
    }
    if (++elements > MAX_ELEMENTS) throw new TooManyElements(placeFinder(text)(offset));
    if (open.length === 0 && ++roots > 1)
      fail(offset, 'There is a second root element', 'Put everything inside one <thermanager>.');
    if (open.length >= MAX_DEPTH)
      fail(
        offset,
        `Elements are nested more than ${MAX_DEPTH} deep`,
        'A config needs four levels. Look for missing closing tags.',
      );
    if (!token.endsWith('/>')) open.push({ name: /^<([^\s>]*)/.exec(token)![1]!, offset });
    return token;
  });

  const unclosed = open.pop();
  if (unclosed)
    fail(
      unclosed.offset,
      `<${unclosed.name}> is never closed`,
      `Add </${unclosed.name}>, or check that the file is complete.`,
    );
  const verdict = XMLValidator.validate(checked);
  if (verdict === true) return checked;
  const { msg, line, col } = verdict.err;
  throw new XmlSyntaxError(
    msg.replace(/\.$/, '').replace('is without value', 'has no value in quotes'),
    { line: line || 1, column: col || 1 },
    'Write each attribute once, as name="value" with straight quotes.',
  );
}
