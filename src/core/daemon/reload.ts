import { definitionKey, isDevice } from '../config/resources.js';
import type { Resource } from '../config/types.js';
import { prefixOf } from '../devices/plain-file-rules.js';
import type { Engine } from '../engine/engine.js';
import type { EngineEvent } from '../engine/events.js';
import { valuesInForce } from './outputs/output-plan.js';

/**
 * The first step after a reload writes every level in force. This leaves out the writes to outputs that the new
 * config asks nothing new of, and the passing values of the others, so that nothing blips.
 */
export function withoutRepeats(former: Engine, engine: Engine, events: readonly EngineEvent[]): EngineEvent[] {
  const [before, after] = [valuesByTarget(former), valuesByTarget(engine)];
  const targetOf = (name: string) => identityOf(engine.config.resourceByName.get(name)!);
  const wasShared = new Set(former.config.resources.filter((each) => former.isShared(each)).map(identityOf));
  const slots = events.map((event) => event.event === 'write' && targetOf(event.resource) + prefixOf(event.value));
  return events.filter((event, index) => {
    if (event.event !== 'write') return true;
    const resource = engine.config.resourceByName.get(event.resource)!;
    const target = identityOf(resource);
    // What a shared output holds does not follow from the levels in force alone.
    if (engine.isShared(resource) || wasShared.has(target)) return true;
    return before.get(target) !== after.get(target) && slots.lastIndexOf(slots[index]!) === index;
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
