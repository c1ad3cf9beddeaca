import { kindNamed } from '../devices/kinds/index.js';
import { attributesOf } from '../text/attributes.js';
import type { Place } from '../text/source.js';
import { MAX_ELEMENTS } from '../text/xml-checks.js';
import type { XmlElement } from '../text/xml.js';
import type { Finding } from './finding.js';

// A few words can stand for a great deal, and these limits bound the time and memory that a config takes.
// `expansion.ts` has the one that needs names resolved.

/** In one `<levels>`. The schema refuses more. */
export const MAX_SPACED_LEVELS = 1024;
/** Of each of these, since the checks compare them with each other. */
export const MAX_OF_A_KIND = { resource: 5000, halt: 100, control: 1000, watcher: 1000, levelInControl: 2048 };
/** In characters. Names and values are repeated in every finding and event that they have a part in. */
export const MAX_ATTRIBUTE_LENGTH = 1024;
export const MAX_TEXT_LENGTH = 4096;
export const MAX_ATTRIBUTES = 64;

/** A limit that a config is beyond. */
export interface Excess {
  at: Place;
  /** A sentence without its end. */
  problem: string;
  hint: string;
}

export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function findingOf({ at, problem, hint }: Excess): Finding {
  const message = `${problem}, which is the limit, so the config does not load.`;
  return { code: 'too-complex', severity: 'error', line: at.line, column: at.column, message, hint };
}

/** How many elements one stands for, without its children. */
function weightOf(element: XmlElement): number {
  const count = element.name === 'levels' ? (attributesOf(element).integer('count') ?? 0) : 0;
  return count > 0 && count <= MAX_SPACED_LEVELS ? count : 1;
}

export function tooManyElements(at: Place): Excess {
  return {
    at,
    problem: `With each <levels> counted as its "count", this makes more than ${withCommas(MAX_ELEMENTS)} elements`,
    hint: 'Use fewer levels and thresholds, and one control for outputs that move together.',
  };
}

/** The first limit that keeps the XML from being read at all. */
export function writtenExcess(root: XmlElement): Excess | undefined {
  let elements = 0;
  const visit = (element: XmlElement): Excess | undefined => {
    elements += weightOf(element);
    if (elements > MAX_ELEMENTS) return tooManyElements(element);
    let excess = overlong(element) ?? tooManyLevels(element);
    for (const child of element.children) excess ??= visit(child);
    return excess;
  };
  return visit(root);
}

function overlong(at: XmlElement): Excess | undefined {
  const hint = 'Look for a missing quote or closing tag. A remark belongs in a comment.';
  let attributes = 0;
  for (const name in at.attributes) {
    if (++attributes > MAX_ATTRIBUTES) return { at, problem: `This has more than ${MAX_ATTRIBUTES} attributes`, hint };
    if (Math.max(name.length, at.attributes[name]!.length) > MAX_ATTRIBUTE_LENGTH)
      return { at, problem: `An attribute here has more than ${withCommas(MAX_ATTRIBUTE_LENGTH)} characters`, hint };
  }
  if (at.text.length <= MAX_TEXT_LENGTH || (at.name !== 'value' && at.name !== 'resource')) return undefined;
  return { at, problem: `The text of this <${at.name}> has more than ${withCommas(MAX_TEXT_LENGTH)} characters`, hint };
}

function tooManyLevels(at: XmlElement): Excess | undefined {
  const limit = MAX_OF_A_KIND.levelInControl;
  if (at.name !== 'control' || at.children.reduce((sum, child) => sum + weightOf(child), 0) <= limit) return undefined;
  return { at, problem: `This control has more than ${withCommas(limit)} levels`, hint: 'Use fewer, larger steps.' };
}

/** These cost nothing to read, so a more telling fault among the references is looked for first. */
export function tooManyOfAKind({ children }: XmlElement): Excess | undefined {
  const named = (...names: string[]) => children.filter(({ name }) => names.includes(name));
  const resources = named('resources').flatMap((section) => section.children);
  const halts = resources.filter(({ attributes }) => kindNamed(attributes.type ?? '')?.role === 'power-off');
  const kinds: [what: string, elements: XmlElement[], limit: number][] = [
    ['resources', resources, MAX_OF_A_KIND.resource],
    ['halts', halts, MAX_OF_A_KIND.halt],
    ['controls', named('control'), MAX_OF_A_KIND.control],
    ['configurations and governors', named('configuration', 'governor'), MAX_OF_A_KIND.watcher],
  ];
  for (const [what, elements, limit] of kinds) {
    const at = elements[limit];
    const hint = 'Remove those that are not needed, and join sensors or outputs that act alike in a union.';
    if (at) return { at, problem: `This makes more than ${withCommas(limit)} ${what}`, hint };
  }
  return undefined;
}
