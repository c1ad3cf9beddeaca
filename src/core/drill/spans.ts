// The drill cannot know every reading as the daemon has it, so it works with the range that each may lie in.
import { isDerived, isInput } from '../config/resources.js';
import type { Config, DerivedResource, InputResource, Resource } from '../config/types.js';
import { Sensor } from '../engine/sensor.js';

export interface Span {
  low: number;
  high: number;
}

/** Beyond any reading, and yet a number that sums can take. */
const FAR = 1e15;
export const UNKNOWN: Span = { low: -FAR, high: FAR };

export const around = (value: number, margin = 0): Span => ({ low: value - margin, high: value + margin });

export const widened = ({ low, high }: Span, margin: number): Span => ({ low: low - margin, high: high + margin });

export const spanning = (a: Span, b: Span): Span => ({ low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) });

export const isUnbounded = ({ high }: Span) => high > Math.sqrt(FAR);

/**
 * The range of a sensor's readings while its inputs stay within theirs, or nothing if there is nothing behind it.
 * `counts` says which members of a group to look at.
 */
export function spanOf(
  config: Config,
  name: string,
  inputSpan: (input: InputResource) => Span,
  counts: (member: string) => boolean = () => true,
): Span | undefined {
  const known = new Map<string, Span | undefined>();
  const visit = (each: string): Span | undefined => {
    const resource = config.resourceByName.get(each);
    if (!known.has(each)) known.set(each, resource && work(resource));
    return known.get(each);
  };
  const work = (resource: Resource): Span | undefined => {
    if (isInput(resource)) return inputSpan(resource);
    if (!isDerived(resource)) return undefined;
    const { kind, settings } = resource;
    const members = resource.members.flatMap(({ name: member, weight }) => {
      const span = kind.isGroup && !counts(member) ? undefined : visit(member);
      if (!span) return [];
      return !kind.keepsUnit && weight < 0 ? { low: span.high, high: span.low } : span;
    });
    if (members.length < (kind.needsEveryMember ? resource.members.length : 1)) return undefined;
    const [lows, highs] = [members.map(({ low }) => low), members.map(({ high }) => high)];
    return widened({ low: derive(resource, lows), high: derive(resource, highs) }, kind.slack?.(settings) ?? 0);
  };
  return visit(name);
}

/** With no history, an average or a deadband gives the reading that it would come to rest at. */
function derive(resource: DerivedResource, readings: number[]): number {
  const members = readings.map((reading) => {
    const member = new Sensor({ ...resource, min: undefined, max: undefined });
    member.accept(reading, 0);
    return member;
  });
  return resource.kind.derive(new Sensor(resource, undefined, members), resource.settings, 0);
}
