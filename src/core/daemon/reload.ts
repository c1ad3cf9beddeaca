import { definitionKey, isDevice, outputsOfControl } from '../config/resources.js';
import type { Resource } from '../config/types.js';
import { prefixOf } from '../devices/value-prefix.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { groupBy } from '../base/group-by.js';
import { valuesInForce } from './outputs/output-plan.js';
import { Outputs } from './outputs/outputs.js';

/**
 * The first step after a reload writes every level in force. This leaves out the writes to outputs that the new
 * config asks nothing new of, and the passing values of the others, so that nothing blips.
 */
export function withoutRepeats(
  former: Engine,
  engine: Engine,
  events: readonly EngineEvent[],
  outputs: Outputs | undefined,
): EngineEvent[] {
  const { config } = engine;
  const [before, after] = [valuesByTarget(former), valuesByTarget(engine)];
  const wasShared = new Set(former.config.resources.filter((each) => former.isShared(each)).map(identityOf));
  const writers = groupBy(
    engine.controls.flatMap(({ name }) => [...new Set(outputsOfControl(config, name).map(identityOf))]),
    (target) => target,
  );
  const writes = events.map((event) => {
    if (event.event !== 'write') return undefined;
    const resource = config.resourceByName.get(event.resource)!;
    const [target, output] = [identityOf(resource), outputs?.of(resource)];
    return { resource, target, output, setting: target + (output?.rules.keyOf(event.value) ?? prefixOf(event.value)) };
  });
  return events.filter((_, index) => {
    const write = writes[index];
    if (!write) return true;
    const { resource, target, output, setting } = write;
    // What a shared output holds does not follow from the levels in force alone.
    if (engine.isShared(resource)) return true;
    const isNew = before.get(target) !== after.get(target) || wasShared.has(target) || output?.demands.size === 0;
    // One control's values are all meant. Only between controls is there a passing one.
    const isPassing = writers.get(target)!.length > 1 && writes.findLast((each) => each?.setting === setting) !== write;
    return isNew && !isPassing;
  });
}

function valuesByTarget(engine: Engine): Map<string, string> {
  const values = new Map<string, string>();
  for (const [resource, texts] of valuesInForce(engine.config, engine)) {
    const identity = identityOf(resource);
    values.set(identity, (values.get(identity) ?? '') + JSON.stringify(texts));
  }
  return values;
}

/** Equal for resources of two configs that end at the same place. */
function identityOf(resource: Resource): string {
  return isDevice(resource) ? definitionKey(resource) : resource.name + definitionKey(resource);
}

/** A line for each voter that keeps its controls up because it has not seen all that it watches. */
export function describeHolds({ voters }: Engine): string[] {
  return voters.flatMap(({ hold, policy, isOn }) => {
    const controls = policy.controls.filter((_, slot) => hold && hold.levels[slot]! > 0).map(({ name }) => name);
    const missing = hold ? [...hold.gaps, ...hold.unread.map(({ resource }) => resource.name)] : [];
    if (!isOn || controls.length === 0 || missing.length === 0) return [];
    return `The level of ${controls.join(', ')} will not fall until there is a reading from ${missing.join(', ')}.`;
  });
}
