import { isDerived, isDevice, isWritable, outputsBehind, resourcesBehind } from '../config/resources.js';
import type { Config, Control, DeviceResource, Value } from '../config/types.js';
import type { EngineEvent } from '../engine/events.js';
import { findSharedOutputs } from '../engine/shared-outputs.js';

/** What one control, or the strongest of several, asks of an output. */
export interface Wish {
  resource: DeviceResource;
  value: string;
  /** Absent where several controls' demands have been settled. */
  control?: string;
  /** It is not asked for now, but an earlier write of it may still stand. */
  isLeftOver?: boolean;
}

/** What the outputs should hold with the controls at these levels, in the order of writing. */
export function wishesAt(config: Config, levels: ReadonlyMap<string, { level: number | null }>): Wish[] {
  const shared = findSharedOutputs(config);
  const events: EngineEvent[] = [];
  for (const output of new Set(shared.values())) output.settle(0, levels, events);
  const settled = events
    .filter((event) => event.event === 'write')
    .map(({ resource, value }) => ({ resource: config.resourceByName.get(resource) as DeviceResource, value }));
  const own = [...config.controlByName.values()].flatMap((control) => {
    const { level } = levels.get(control.name)!;
    return level === null ? [] : wishesOf(config, control, level);
  });
  return [...own.filter(({ resource }) => !shared.has(resource)), ...settled];
}

function wishesOf(config: Config, { name: control, mitigations }: Control, level: number): Wish[] {
  const wishes = ({ resource: target, text: value }: Value) =>
    outputsBehind(config, target)
      .filter(isDevice)
      .map((resource) => ({ resource, value, control, target }));
  const inForce = mitigations.flatMap((block) => (block.level === level ? block.values.flatMap(wishes) : []));
  const mayStand = (earlier: (typeof inForce)[number]) => {
    const present = inForce.findLast(({ resource }) => resource === earlier.resource);
    return !present || wouldBeDropped(config, present.target, earlier.value, present.value);
  };
  const others = mitigations.flatMap((block) => (block.level === level ? [] : block.values.flatMap(wishes)));
  return [...inForce, ...others.filter(mayStand).map((wish) => ({ ...wish, isLeftOver: true }))];
}

/** Whether a deadband on the way swallows `value` after `earlier`. */
function wouldBeDropped(config: Config, target: string, earlier: string, value: string): boolean {
  return resourcesBehind(config, target, isWritable)
    .filter(isDerived)
    .some(({ kind, settings }) => {
      const passes = kind.writeFilter?.(settings);
      return passes !== undefined && passes(earlier) && !passes(value);
    });
}
