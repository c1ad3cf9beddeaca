import type { XmlElement } from '../../text/xml.js';
import { perConfig } from './memo.js';

/** Every element, in file order. */
export const elementsOf = perConfig(({ root }) => {
  const elements: XmlElement[] = [];
  const visit = (element: XmlElement) => {
    elements.push(element);
    element.children.forEach(visit);
  };
  visit(root);
  return elements;
});
