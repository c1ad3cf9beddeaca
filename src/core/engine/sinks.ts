import { isDerived, isHalt, isWritable } from '../config/resources.js';
import type { Config, Resource } from '../config/types.js';
import type { EngineEvent } from './events.js';
import { Halt } from './halt.js';
import { findSharedOutputs, SharedOutput } from './shared-outputs.js';

/** A resource that can be written. */
export interface Sink {
  write(t: number, value: string, events: EngineEvent[]): void;
  /** The halts behind it. They follow the levels in force rather than single writes. */
  halts: Halt[];
}

/** The writable side of the resource graph, resolved once. */
export class SinkGraph {
  readonly halts: Halt[] = [];
  private readonly byName = new Map<string, Sink | undefined>();
  /** These are written once all controls have settled, and not by any one of them. */
  readonly shared: ReadonlyMap<Resource, SharedOutput>;

  constructor(private readonly config: Config) {
    this.shared = findSharedOutputs(config);
  }

  /** Gives nothing for a resource that is unknown or read-only. */
  add(name: string): Sink | undefined {
    if (!this.byName.has(name)) {
      const resource = this.config.resourceByName.get(name);
      this.byName.set(name, resource && isWritable(resource) ? this.build(resource) : undefined);
    }
    return this.byName.get(name);
  }

  private build(resource: Resource): Sink {
    if (isHalt(resource)) {
      const halt = new Halt(resource);
      this.halts.push(halt);
      return { write: () => undefined, halts: [halt] };
    }
    if (this.shared.has(resource)) return { write: () => undefined, halts: [] };
    if (!isDerived(resource)) {
      return {
        write: (t, value, events) => events.push({ t, event: 'write', resource: resource.name, value }),
        halts: [],
      };
    }

    const members = resource.members.flatMap(({ name }) => this.add(name) ?? []);
    const passes = resource.kind.writeFilter?.(resource.settings) ?? (() => true);
    return {
      write(t, value, events) {
        if (passes(value)) for (const member of members) member.write(t, value, events);
      },
      halts: [...new Set(members.flatMap(({ halts }) => halts))],
    };
  }
}
