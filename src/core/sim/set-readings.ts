import { isStallSensor, resourcesBehind, watchersOf } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import type { Engine } from '../engine/engine.js';
import { UserError } from '../base/errors.js';
import { hasCome } from '../base/time.js';
import { didYouMean } from '../text/nearest.js';

/** In seconds. `to` is not part of it, and may be Infinity. */
export interface Span {
  from: number;
  to: number;
}

/** A reading that the user gives a resource, in its own unit. NaN is a failed read. */
export interface SetReading extends Span {
  resource: string;
  value: number;
}

export function isDuring({ from, to }: Span, t: number): boolean {
  return hasCome(from, t) && !hasCome(to, t);
}

/** The next moment after `t` at which one of them begins or ends, or Infinity. */
export function nextEdge(spans: readonly Span[], t: number): number {
  let next = Infinity;
  for (const { from, to } of spans) if (!hasCome(to, t)) next = Math.min(next, hasCome(from, t) ? to : from);
  return next;
}

/** What an input reads at `t`, given what it would read otherwise. Of two that overlap, the later one counts. */
export function readingAt(set: readonly SetReading[], { name }: Resource, t: number, otherwise: number): number {
  return set.findLast((each) => each.resource === name && isDuring(each, t))?.value ?? otherwise;
}

/** What an input reads while nothing gives it a reading: a fan turns, and anything else fails. */
export function unfedReading(resource: Resource): number {
  return isStallSensor(resource) ? 0 : NaN;
}

/** The names of all that a config reads: for a sensor, a `when` or a load. */
export function namesRead(config: Config): string[] {
  const tops = watchersOf(config).flatMap((watcher) => [
    watcher.sensor,
    watcher.when?.resource,
    ...(watcher.type === 'thresholds' ? [] : watcher.actors.map(({ load }) => load)),
  ]);
  return [
    ...new Set(tops.flatMap((top) => (top === undefined ? [] : resourcesBehind(config, top).map(({ name }) => name)))),
  ];
}

/** With several configs, a name needs to be known to only one of them. */
export function checkSetReadings(set: readonly SetReading[], configs: readonly Config[]): void {
  const known = [...new Set(configs.flatMap(namesRead))];
  const unknown = set.find(({ resource }) => !known.includes(resource))?.resource;
  if (unknown === undefined) return;
  throw new UserError(`--set names "${unknown}", but the config reads no such resource.`, {
    hint: `${didYouMean(unknown, known)}It reads: ${known.join(', ') || 'nothing'}.`,
  });
}

/** What was assumed of the conditions and the stall sensors that nothing feeds, and the readings that went unused. */
export function describeAssumed({ config, sensors, inputs }: Engine, set: readonly SetReading[]): string[] {
  const isFed = (name: string) => inputs.some((input) => input.name === name);
  const conditions = new Set(watchersOf(config).flatMap(({ when }) => when?.resource ?? []));
  const read = namesRead(config);
  const unused = new Set(set.map(({ resource }) => resource).filter((name) => read.includes(name) && !isFed(name)));
  const stalls = read.filter(
    (name) => isStallSensor(config.resourceByName.get(name)!) && sensors.get(name) && !isFed(name),
  );
  return [
    ...[...conditions]
      .filter((name) => !sensors.get(name))
      .map(
        (name) =>
          `No reading for ${name}, so everything with when="${name}" votes, whatever its "is". --set ${name}=VALUE gives one.`,
      ),
    ...(stalls.length > 0 ? [`No reading for ${stalls.join(', ')}, so no fan counts as stalled.`] : []),
    ...[...unused].map((name) => `--set for ${name} has no effect: the resource that would read it is fed directly.`),
  ];
}
