import { attributesOf } from '../text/attributes.js';
import type { Place } from '../text/source.js';
import { MAX_ELEMENTS } from '../text/xml-checks.js';
import type { XmlElement } from '../text/xml.js';
import type { Finding } from './finding.js';

// A few words can stand for a great deal, and these limits bound the time and memory that a config takes.
// `expansion.ts` has the one that needs names resolved. A daemon that does not start cools nothing, so a config is
// refused only for what it costs to run. What only the checks find costly is in lint/effort.ts.

/** In one `<levels>`. The schema refuses more. */
export const MAX_SPACED_LEVELS = 1024;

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

/** Where the XML stands for too many elements to be read at all. */
export function writtenExcess(root: XmlElement): Excess | undefined {
  let elements = 0;
  const visit = (element: XmlElement): Excess | undefined => {
    elements += weightOf(element);
    if (elements > MAX_ELEMENTS) return tooManyElements(element);
    let excess: Excess | undefined;
    for (const child of element.children) excess ??= visit(child);
    return excess;
  };
  return visit(root);
}
