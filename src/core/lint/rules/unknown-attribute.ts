import type { XmlElement } from '../../text/xml.js';
import { didYouMean } from '../../text/nearest.js';
import { knownElements } from '../analysis/vocabulary.js';
import type { Rule } from '../rule.js';

/** XML's own attributes, and those that are plainly meant for a reader. */
const DELIBERATE = /^(xmlns|comment|description|note)$|:/;

export const unknownAttribute: Rule = {
  code: 'unknown-attribute',
  severity: 'warning',
  summary: 'An attribute is misspelt or misplaced, and is ignored.',
  followsFrom: ['logged-halt'],
  *check(config) {
    for (const [element, { attributes }] of knownElements(config)) {
      // The root has no attributes to misspell.
      if (element === config.root) continue;
      for (const name in element.attributes) {
        if (attributes.includes(name) || DELIBERATE.test(name)) continue;
        const unused = attributes.filter((each) => !(each in element.attributes));
        const choices = attributes.length === 0 ? 'It takes no attributes.' : `It takes: ${attributes.join(', ')}.`;
        yield {
          at: element,
          message: `The attribute "${name}" means nothing on ${describe(element, attributes)}, so it is ignored.`,
          hint: didYouMean(name, unused).trim() || choices,
          causes: name === 'delay' ? [element] : [],
        };
      }
    }
  },
};

function describe({ name, attributes }: XmlElement, known: string[]): string {
  return known.includes('type') ? `<${name} type="${attributes.type}">` : `this <${name}>`;
}
