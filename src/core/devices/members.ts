import { attributesOf } from '../text/attributes.js';
import { childrenNamed, type XmlElement } from '../text/xml.js';
import type { Member } from './kind.js';

/** The one resource that a `resource` attribute names. */
export function targetOf(element: XmlElement): Member[] {
  const name = element.attributes.resource;
  return name === undefined ? [] : [{ element, name, weight: 1 }];
}

/** The resources that `<resource>` children name. */
export function membersOf(parent: XmlElement): Member[] {
  return childrenNamed(parent, 'resource').flatMap((element) => {
    const { name, weight } = element.attributes;
    return name === undefined
      ? []
      : [{ element, name, weight: Number(weight ?? 1), optional: attributesOf(element).flag('optional') }];
  });
}
