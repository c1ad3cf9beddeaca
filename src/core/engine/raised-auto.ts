import { handsBack, outputsBehind } from '../config/resources.js';
import type { Resource } from '../config/types.js';
import type { Engine } from './engine.js';

/** Whether the value is an `auto` that a level above 0 writes, in force or on the way up. Such a level counts on cooling. */
export function isRaisedAuto(engine: Engine, resource: Resource, value: string): boolean {
  return handsBack(resource, value) && isRaised(engine, resource, value);
}

/** The same for any value. */
export function isRaised({ config, controls }: Engine, resource: Resource, value: string): boolean {
  return controls
    .flatMap(({ control, level: present }) =>
      control.mitigations.filter(({ level }) => level > 0 && level <= (present ?? 0)),
    )
    .flatMap(({ values }) => values)
    .some(({ text, resource: target }) => text === value && outputsBehind(config, target).includes(resource));
}
