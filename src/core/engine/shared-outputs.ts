import { outputsBehind, quantityOf, takesMostCooling } from '../config/resources.js';
import type { Config, DeviceResource, Resource } from '../config/types.js';
import { coolingOf } from '../devices/output-rules.js';
import { groupBy } from '../group-by.js';
import type { EngineEvent } from './events.js';

/** What one control asks of the output at one of its levels. */
interface OutputClaim {
  level: number;
  resource: DeviceResource;
  value: string;
  cooling: number;
}

/** What a shared output needs to know of a control. */
interface Claimant {
  /** `null` until its first vote. */
  readonly level: number | null;
}

/** An output that several controls write, and whose kind lets the demand that cools most stand. */
export class SharedOutput {
  /** By control's name, lowest level first. */
  readonly claims = new Map<string, OutputClaim[]>();
  private written: string | undefined;

  /** A level that writes nothing to it keeps the claim of the level below, as a file would keep its value. */
  settle(t: number, controls: ReadonlyMap<string, Claimant>, events: EngineEvent[]): void {
    let strongest: OutputClaim | undefined;
    for (const [name, claims] of this.claims) {
      const { level } = controls.get(name)!;
      const claim = level === null ? undefined : claims.findLast((each) => each.level <= level);
      if (claim && (!strongest || claim.cooling > strongest.cooling)) strongest = claim;
    }
    if (!strongest || strongest.value === this.written) return;
    this.written = strongest.value;
    events.push({ t, event: 'write', resource: strongest.resource.name, value: strongest.value });
  }
}

/** By each resource that names one. */
export function findSharedOutputs(config: Config): Map<Resource, SharedOutput> {
  const candidates = [...config.resourceByName.values()].filter(takesMostCooling);
  if (candidates.length === 0 || config.controlByName.size < 2) return new Map();
  const outputs = new Map<Resource, SharedOutput>();
  for (const twins of groupBy(
    candidates,
    ({ kind, selector }) => kind.type + kind.output!.fileKey(selector),
  ).values()) {
    const output = new SharedOutput();
    for (const resource of twins) outputs.set(resource, output);
  }

  for (const { name, mitigations } of config.controlByName.values()) {
    for (const { level, values } of mitigations.toSorted((a, b) => a.level - b.level)) {
      for (const { resource: target, text: value } of values.filter(({ text }) => text !== '')) {
        for (const resource of outputsBehind(config, target).filter(takesMostCooling)) {
          const { claims } = outputs.get(resource)!;
          if (!claims.has(name)) claims.set(name, []);
          claims.get(name)!.push({ level, resource, value, cooling: coolingOf(quantityOf(resource)!, value) });
        }
      }
    }
  }
  return new Map([...outputs].filter(([, { claims }]) => claims.size > 1));
}
