import { isDerived } from './resources.js';
import type { Config, Resource } from './types.js';

export const MAX_REFERENCE_DEPTH = 32;
/** Unions of unions multiply, so a small file could otherwise ask for billions of writes. */
export const MAX_FAN_OUT = 4096;

export type ReferenceFault =
  { kind: 'cycle'; resource: Resource; loop: string[] } | { kind: 'depth' | 'fan-out'; resource: Resource };

interface Extent {
  depth: number;
  fanOut: number;
  /** Itself and all that is behind it, once for each way that leads there. */
  size: number;
}

/** Finds what would make a walk through the resources endless or huge. */
export function referenceFaults(config: Config): ReferenceFault[] {
  return walk(config).faults;
}

/** For each name, how many resources a write to it passes through. */
export function referenceSizes(config: Config): Map<string, number> {
  return new Map([...walk(config).extents].map(([{ name }, extent]) => [name, (extent as Extent).size]));
}

/** It keeps its own stack, since a chain may be very long. */
function walk(config: Config) {
  const faults: ReferenceFault[] = [];
  const extents = new Map<Resource, Extent | 'open'>();
  const path: (Extent & { resource: Resource; nextMember: number })[] = [];
  const placeOnPath = new Map<Resource, number>();
  const enter = (resource: Resource) => {
    placeOnPath.set(resource, path.length);
    extents.set(resource, 'open');
    path.push({ resource, nextMember: 0, depth: 0, size: 1, fanOut: isDerived(resource) ? 0 : 1 });
  };

  for (const start of config.resourceByName.values()) {
    if (!extents.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { resource } = top;
      const member = isDerived(resource) ? resource.members[top.nextMember] : undefined;
      if (!member) {
        path.pop();
        const kind = top.depth > MAX_REFERENCE_DEPTH ? 'depth' : top.fanOut > MAX_FAN_OUT ? 'fan-out' : undefined;
        if (kind && !faults.some((fault) => fault.kind === kind)) faults.push({ kind, resource });
        extents.set(resource, top);
        continue;
      }
      const target = config.resourceByName.get(member.name);
      const extent = target && extents.get(target);
      if (target && !extent) {
        enter(target);
        continue;
      }
      top.nextMember++;
      top.size += typeof extent === 'object' ? extent.size : 1;
      if (extent === 'open') {
        const start = placeOnPath.get(target!)!;
        const loop = path.slice(start, start + MAX_REFERENCE_DEPTH);
        faults.push({ kind: 'cycle', resource: target!, loop: loop.map((step) => step.resource.name) });
      } else if (extent) {
        top.depth = Math.max(top.depth, extent.depth + 1);
        top.fanOut += extent.fanOut;
      }
    }
  }
  return { faults, extents };
}
