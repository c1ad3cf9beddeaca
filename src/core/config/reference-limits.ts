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
}

/** Finds what would make a walk through the resources endless or huge. It keeps its own stack, for the same reason. */
export function referenceFaults(config: Config): ReferenceFault[] {
  const faults: ReferenceFault[] = [];
  const extents = new Map<Resource, Extent | 'open'>();
  const path: (Extent & { resource: Resource; nextMember: number })[] = [];
  const enter = (resource: Resource) => {
    extents.set(resource, 'open');
    path.push({ resource, nextMember: 0, depth: 0, fanOut: isDerived(resource) ? 0 : 1 });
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
      if (extent === 'open') {
        const loop = path.slice(path.findLastIndex((step) => step.resource === target)).slice(0, MAX_REFERENCE_DEPTH);
        faults.push({ kind: 'cycle', resource: target!, loop: loop.map((step) => step.resource.name) });
      } else if (extent) {
        top.depth = Math.max(top.depth, extent.depth + 1);
        top.fanOut += extent.fanOut;
      }
    }
  }
  return faults;
}
