import { attributesOf } from '../text/attributes.js';
import { parseLevel } from '../text/numbers.js';
import type { Actor, Governor, LossPolicy, Step, Trip } from './types.js';
import { childrenNamed, type XmlElement } from '../text/xml.js';

const DEFAULT_GRACE = 10;
const DEFAULT_PERIOD = 1;
/** It steps this often only near its limit. */
const DEFAULT_ADAPTIVE_PERIOD = 0.1;

/** What configurations and governors have in common. */
export function readWatcher(element: XmlElement) {
  const { text, word, integer, seconds } = attributesOf(element);
  const [resource, is] = [text('when'), integer('is')];
  return {
    element,
    sensor: text('sensor') ?? '',
    when: resource === undefined || is === undefined ? undefined : { resource, is },
    onLoss: (word('on-loss') ?? 'protect') as LossPolicy,
    grace: seconds('grace') ?? DEFAULT_GRACE,
  };
}

/** Gives nothing for an unknown type, which the schema reports. */
export function readGovernor(element: XmlElement): Governor | undefined {
  const { text, integer, decimal, flag, seconds } = attributesOf(element);
  const base = {
    ...readWatcher(element),
    period: seconds('period') ?? DEFAULT_PERIOD,
    actors: childrenNamed(element, 'actor').flatMap(readActor),
  };
  const type = text('type');
  const target = integer('target') ?? 0;

  switch (type) {
    case 'adaptive':
      return { ...base, type, target: integer('limit') ?? 0, period: seconds('period') ?? DEFAULT_ADAPTIVE_PERIOD };
    case 'pid':
      return { ...base, type, target, kp: decimal('kp'), ki: decimal('ki'), kd: decimal('kd') };
    case 'power-allocator':
      return {
        ...base,
        type,
        target,
        switchOn: integer('switch-on'),
        sustainablePower: integer('sustainable-power') ?? 0,
        kPo: integer('k-po'),
        kPu: integer('k-pu'),
        kI: integer('k-i'),
        kD: integer('k-d'),
        integralCutoff: integer('integral-cutoff'),
      };
    case 'step-wise':
    case 'bang-bang':
      return { ...base, type, ...readTrip(element) };
    case 'fair-share':
      return { ...base, type, trips: childrenNamed(element, 'trip').map(readTrip) };
    case 'stairs':
      return { ...base, type, steps: childrenNamed(element, 'step').map(readStep) };
    case 'curve': {
      const points = childrenNamed(element, 'point').map((point) => ({
        element: point,
        at: attributesOf(point).integer('at') ?? 0,
        level: parseLevel(point.attributes.level ?? ''),
      }));
      return { ...base, type, points, hysteresis: integer('hysteresis'), everyReading: flag('every-reading') };
    }
    default:
      return undefined;
  }
}

function readActor(element: XmlElement): Actor[] {
  const { control, weight, load } = element.attributes;
  return control === undefined ? [] : [{ element, control, weight: Number(weight ?? 1), load }];
}

function readStep(element: XmlElement): Step {
  const { integer } = attributesOf(element);
  const trigger = integer('trigger');
  return { element, level: parseLevel(element.attributes.level ?? ''), trigger, clear: integer('clear') ?? trigger };
}

function readTrip(element: XmlElement): Trip {
  const { integer } = attributesOf(element);
  const trigger = integer('trigger') ?? 0;
  return { element, trigger, clear: integer('clear') ?? trigger };
}
