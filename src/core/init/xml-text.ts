import type { Selector } from '../devices/location.js';
import { wrap } from '../wrap.js';

type AttributeValues = Record<string, string | number | undefined>;

const INDENT = '  ';
const COMMENT_WIDTH = 110;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escaped = (text: string | number) => String(text).replace(/[&<>"]/g, (character) => ENTITIES[character]!);

function opening(name: string, attributes: AttributeValues): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${escaped(value)}"`],
  );
  return `<${name}${pairs.join('')}`;
}

/** An element on one line. */
export function leaf(name: string, attributes: AttributeValues, text?: string | number): string {
  return `${opening(name, attributes)}${text === undefined ? '/>' : `>${escaped(text)}</${name}>`}`;
}

/** The lines of an element with children. A single child shares its line. */
export function block(name: string, attributes: AttributeValues, children: string[]): string[] {
  const [start, end] = [`${opening(name, attributes)}>`, `</${name}>`];
  if (children.length === 1) return [`${start}${children[0]}${end}`];
  return [start, ...children.map((line) => line && INDENT + line), end];
}

/** The lines of a comment. Whatever a driver's text holds, it cannot end the comment or make the file malformed. */
export function comment(...paragraphs: string[]): string[] {
  const harmless = (text: string) => text.replace(/[\p{Cc}\ufffe\uffff]/gu, '?').replace(/-(?=-)/g, '- ');
  const lines = paragraphs.flatMap((text) => wrap(harmless(text), COMMENT_WIDTH));
  return lines.length === 1 ? [`<!-- ${lines[0]} -->`] : ['<!--', ...lines.map((line) => line && INDENT + line), '-->'];
}

export function resourceLine(name: string, selector: Selector, unit?: string): string {
  const { path, coolingType, ...attributes } = selector;
  return leaf('resource', { name, ...attributes, ...(coolingType && { device: coolingType }), unit }, path);
}
