import { didYouMean } from '../../text/nearest.js';
import { listOf } from '../analysis/names.js';
import { knownElements } from '../analysis/vocabulary.js';
import type { Rule } from '../rule.js';

const HOMES = new Map([
  ['resource', '<resources>, or a union'],
  ['mitigation', 'a <control> or a <threshold>'],
  ['levels', 'a <control>'],
  ['value', "a control's <mitigation>"],
  ['threshold', 'a <configuration>'],
  ['actor', 'a <governor>'],
]);

export const unknownElement: Rule = {
  code: 'unknown-element',
  severity: 'warning',
  summary: 'An element is misspelt or misplaced, and is ignored.',
  *check(config) {
    for (const [parent, { children, closed }] of knownElements(config)) {
      if (closed) continue;
      for (const child of parent.children) {
        if (children.has(child.name)) continue;
        yield {
          at: child,
          message: `<${child.name}> means nothing inside <${parent.name}>, so it is ignored with all that it holds.`,
          hint: hintFor(child.name, [...children.keys()]),
        };
      }
    }
  },
};

function hintFor(name: string, allowed: string[]): string {
  if (HOMES.has(name)) return `It belongs in ${HOMES.get(name)}.`;
  if (allowed.length === 0) return 'Move it or remove it: no element is read here.';
  return `${didYouMean(name, allowed)}The elements read here are ${listOf(allowed.map((each) => `<${each}>`))}.`;
}
