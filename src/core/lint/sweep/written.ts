import type { Config } from '../../config/types.js';
import type { EngineEvent } from '../../engine/events.js';
import { groupBy } from '../../base/group-by.js';
import { fileKey } from '../analysis/outputs.js';

/** `4:1382400` sets only the part `4:` of its file. */
export const PART = /^\w+:(?=\d+$)/;

/** What each output holds after an engine's writes. */
export class Written {
  /** By resource. The parts of a file that holds several settings are joined, as in `0:1555200 4:1382400`. */
  readonly values = new Map<string, string>();
  private readonly parts = new Map<string, Map<string, string>>();
  /** For each device, all the names of its file. */
  private readonly namesOfFile = new Map<string, string[]>();

  constructor({ resourceByName }: Config) {
    for (const [file, resources] of groupBy(resourceByName.values(), fileKey)) {
      const names = resources.map(({ name }) => name);
      if (file !== undefined) for (const name of names) this.namesOfFile.set(name, names);
    }
  }

  note(events: readonly EngineEvent[]): void {
    for (const event of events) if (event.event === 'write') this.write(event.resource, event.value);
  }

  private write(resource: string, value: string): void {
    const names = this.namesOfFile.get(resource);
    const part = names && PART.exec(value)?.[0];
    if (part) {
      const parts = this.parts.get(resource) ?? new Map<string, string>();
      this.parts.set(resource, parts.set(part, value));
      this.values.set(resource, [...parts.values()].sort().join(' '));
    } else {
      this.parts.delete(resource);
      for (const name of names ?? [resource]) this.values.set(name, value);
    }
  }
}
