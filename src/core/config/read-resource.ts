import type { Unit } from '../devices/kind.js';
import { kindNamed } from '../devices/kinds/index.js';
import { attributesOf } from '../text/attributes.js';
import type { XmlElement } from '../text/xml.js';
import type { Resource, ResourceBase } from './types.js';

export function readResource(element: XmlElement): Resource {
  const attributes = attributesOf(element);
  const { text, word, decimal, seconds, flag } = attributes;
  const type = text('type') ?? '';
  const base: ResourceBase = {
    element,
    type,
    name: text('name') ?? '',
    unit: word('unit') as Unit | undefined,
    min: decimal('min'),
    max: decimal('max'),
    interval: seconds('interval'),
    optional: flag('optional'),
    onExit: word('on-exit'),
  };
  const kind = kindNamed(type);
  switch (kind?.role) {
    case 'device':
      return {
        ...base,
        role: kind.role,
        kind,
        selector: { type, ...kind.read(attributes, element) },
        fan: kind.readFan?.(attributes),
        maxAge: kind.readMaxAge?.(attributes),
      };
    case 'program':
      return { ...base, role: kind.role, kind, ...kind.read(attributes, element) };
    case 'stall':
      // It is always up to date, so an interval would only make a simulation differ from the daemon.
      return { ...base, role: kind.role, kind, ...kind.read(attributes), interval: undefined };
    case 'derived':
      return { ...base, role: kind.role, kind, ...kind.read(attributes, element) };
    case 'action':
      return { ...base, role: kind.role, kind, settings: kind.read(attributes, element) };
    case 'power-off':
      return { ...base, role: kind.role, kind, ...kind.read(attributes) };
    case undefined:
      return { ...base, role: 'unknown' };
  }
}
