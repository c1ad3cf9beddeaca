import type { Selector } from '../devices/location.js';
import { wrap } from '../text/wrap.js';

export type AttributeValues = Record<string, string | number | undefined>;

const INDENT = '  ';
/** Without the indent. */
const WIDTH = 110;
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

/** The lines of an element with children. A single child shares its line, if that stays short. */
export function block(name: string, attributes: AttributeValues, children: string[]): string[] {
  const [start, end] = [`${opening(name, attributes)}>`, `</${name}>`];
  const whole = `${start}${children.join('')}${end}`;
  if (children.length === 1 && whole.length <= WIDTH) return [whole];
  return [start, ...children.map((line) => line && INDENT + line), end];
}

/** Small elements side by side. Each group starts a line of its own, unless they all fit on one. */
export function packed(...groups: string[][]): string[] {
  const all = groups.flat().join(' ');
  if (all.length <= WIDTH) return [all];
  return groups.flatMap((elements) => {
    const lines: string[] = [];
    for (const element of elements) {
      const hasRoom = lines.length > 0 && lines.at(-1)!.length + element.length < WIDTH;
      lines.push(hasRoom ? `${lines.pop()} ${element}` : element);
    }
    return lines;
  });
}

/** The lines of a comment. Whatever a driver's text holds, it cannot end the comment or make the file malformed. */
export function comment(...paragraphs: string[]): string[] {
  const harmless = (text: string) => text.replace(/[\p{Cc}\ufffe\uffff]/gu, '?').replace(/-(?=-)/g, '- ');
  const lines = paragraphs.flatMap((text) =>
    wrap(harmless(text), WIDTH).map((line, index) => (index > 0 && text.startsWith('- ') ? INDENT + line : line)),
  );
  return lines.length === 1 ? [`<!-- ${lines[0]} -->`] : ['<!--', ...lines.map((line) => line && INDENT + line), '-->'];
}

export function resourceLine(name: string, selector: Selector, more: AttributeValues): string {
  const { path, coolingType, ...attributes } = selector;
  return leaf('resource', { name, ...attributes, ...(coolingType && { device: coolingType }), ...more }, path);
}
