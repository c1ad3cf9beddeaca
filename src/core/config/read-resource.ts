import { attributesOf } from './attributes.js';
import type { Member, Resource, ResourceBase, Unit } from './types.js';
import { childrenNamed, type XmlElement } from './xml.js';

const DEFAULT_EXEC_TIMEOUT = 10;

export function readResource(element: XmlElement): Resource {
  const { text, word, integer, decimal, seconds } = attributesOf(element);
  const base: ResourceBase = {
    element,
    name: text('name') ?? '',
    unit: word('unit') as Unit | undefined,
    min: decimal('min'),
    max: decimal('max'),
    interval: seconds('interval'),
    onExit: word('on-exit'),
  };
  const type = text('type') ?? '';
  const path = element.text;
  const device = text('device');

  switch (type) {
    case 'sysfs':
    case 'sysfs-ro':
    case 'msm-adc':
    case 'cpufreq':
    case 'devfreq':
      return { ...base, type, path };
    case 'tz':
      return text('zone') === undefined ? { ...base, type, path } : { ...base, type, zone: text('zone'), device };
    case 'hwmon':
    case 'pwm':
      return { ...base, type, chip: text('chip') ?? '', channel: word('channel'), label: text('label'), device };
    case 'cooling-device':
      return device === undefined || device.startsWith('/')
        ? { ...base, type, path: device ?? path }
        : { ...base, type, coolingType: device };
    case 'powercap':
      return { ...base, type, path, constraint: word('constraint') ?? 'long_term' };
    case 'echo':
      return { ...base, type };
    case 'halt':
      return { ...base, type, delay: Math.max(0, integer('delay') ?? 0) };
    case 'intent':
      return { ...base, type, action: element.text };
    case 'exec': {
      const args = childrenNamed(element, 'arg').map((arg) => arg.text);
      return { ...base, type, args, timeout: seconds('timeout') ?? DEFAULT_EXEC_TIMEOUT };
    }
    case 'alias':
      return { ...base, type, members: target(element) };
    case 'deadband':
      return { ...base, type, members: target(element), size: integer('size') ?? 0 };
    case 'smooth':
      return { ...base, type, members: target(element), time: seconds('time') ?? 0 };
    case 'union':
      return { ...base, type, members: members(element) };
    case 'linear':
      return { ...base, type, members: members(element), offset: decimal('offset') ?? 0 };
    default:
      return { ...base, type: 'unknown', declaredType: type };
  }
}

function target(element: XmlElement): Member[] {
  const name = element.attributes.resource;
  return name === undefined ? [] : [{ element, name, weight: 1 }];
}

function members(parent: XmlElement): Member[] {
  return childrenNamed(parent, 'resource').flatMap((element) => {
    const { name, weight } = element.attributes;
    return name === undefined ? [] : [{ element, name, weight: Number(weight ?? 1) }];
  });
}
