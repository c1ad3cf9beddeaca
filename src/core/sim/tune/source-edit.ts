import type { Source } from '../../text/source.js';
import type { XmlElement } from '../../text/xml.js';

/** Replaces the text from `start` up to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** New values for some attributes of one element. */
export interface AttributeEdit {
  element: XmlElement;
  values: Record<string, string | number>;
}

/** The edits must not overlap. Those at one place keep their order. */
export function applyEdits(source: Source, edits: Edit[]): Source {
  let text = '';
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    text += source.text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return { ...source, text: text + source.text.slice(at) };
}

/** Changes only what stands between the quotes. An attribute that is not there goes after the last one. */
export function editsFor({ text }: Source, { element, values }: AttributeEdit): Edit[] {
  const attribute = /\s+([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
  const places = new Map<string, { start: number; end: number }>();
  let last = (attribute.lastIndex = element.start + '<'.length + element.name.length);
  for (let match = attribute.exec(text); match; match = attribute.exec(text)) {
    last = attribute.lastIndex;
    places.set(match[1]!, { start: last - 1 - (match[2] ?? match[3]!).length, end: last - 1 });
  }
  return Object.entries(values).map(([name, value]) => {
    const place = places.get(name);
    return place ? { ...place, text: String(value) } : { start: last, end: last, text: ` ${name}="${value}"` };
  });
}

/** The white space before an element that starts its line. */
export function indentOf({ text }: Source, { start }: XmlElement): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', start) + 1, start))![0];
}
