import { isDerived, isStallSensor, resourcesBehind, watchersOf } from '../../config/resources.js';
import type { Declared, DerivedResource } from '../../config/types.js';
import { actorsOf, valuesOf } from './controls.js';
import { perConfig, perName } from './memo.js';

/** A place that names a resource. `owner` is the resource that it is a member of. */
export type Reference = Declared & { name: string } & (
    { role: 'value' | 'sensor' | 'load' | 'when' | 'fan' } | { role: 'member'; owner: DerivedResource }
  );

export const referencesOf = perConfig((config): Reference[] => [
  ...config.resources
    .filter(isDerived)
    .flatMap((owner) => owner.members.map(({ element, name }) => ({ element, name, role: 'member' as const, owner }))),
  ...config.resources
    .filter(isStallSensor)
    .map(({ element, fanName }) => ({ element, name: fanName, role: 'fan' as const })),
  ...config.controls
    .flatMap(valuesOf)
    .map(({ element, resource }) => ({ element, name: resource, role: 'value' as const })),
  ...watchersOf(config).map(({ element, sensor }) => ({ element, name: sensor, role: 'sensor' as const })),
  ...watchersOf(config).flatMap(({ element, when }) =>
    when ? [{ element, name: when.resource, role: 'when' as const }] : [],
  ),
  ...actorsOf(config).flatMap(({ element, load }) =>
    load === undefined ? [] : [{ element, name: load, role: 'load' as const }],
  ),
]);

/** The elements that declare a name and what is behind it, and those that name its members. */
export const elementsBehind = perName((config, name) =>
  resourcesBehind(config, name).flatMap((resource) =>
    [resource, ...(isDerived(resource) ? resource.members : [])].map(({ element }) => element),
  ),
);

export function isForReading({ role }: Reference): boolean {
  return role === 'sensor' || role === 'load' || role === 'when';
}

/** The resources that nothing names. */
export const unusedResources = perConfig((config) => {
  const named = new Set(referencesOf(config).map(({ name }) => name));
  return [...config.resourceByName.values()].filter(({ name }) => !named.has(name));
});
