import { isDerived, isInput, resourcesBehind } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { faultsOf, isReadable } from '../analysis/graph.js';
import { perName } from '../analysis/memo.js';
import { elementsBehind, isForReading, type Reference, referencesOf } from '../analysis/references.js';
import type { Rule } from '../rule.js';

const OUTCOMES: Partial<Record<Reference['role'], string>> = {
  load: 'This actor always counts as fully loaded.',
  when: 'This is never switched off.',
};

export const unreadableSensor: Rule = {
  code: 'unreadable-sensor',
  severity: 'error',
  summary: 'A sensor has nothing behind it that can be read.',
  followsFrom: ['unknown-resource', 'unknown-type'],
  *check(config) {
    // Whatever passes through a cycle is unreadable, and the cycle is the mistake.
    if (faultsOf(config).length > 0) return;
    for (const { element, name, role } of referencesOf(config).filter(isForReading)) {
      if (!config.resourceByName.has(name)) continue;
      const unreadable = firstUnreadable(config, name);
      if (isReadable(config, name) && !unreadable) continue;
      const cause = unreadable ? whyUnreadable(unreadable) : 'it lacks the resources that it is made of';
      const outcome = OUTCOMES[role] ?? 'This never reacts to heat.';
      yield {
        at: element,
        message: isReadable(config, name)
          ? `Part of "${name}" cannot be read: ${cause}. Only the other members count.`
          : `"${name}" cannot be read: ${cause}. ${outcome}`,
        hint: 'Point it at something that gives a reading, such as a tz, hwmon or sysfs-ro resource.',
        causes: elementsBehind(config, name),
      };
    }
  },
};

const firstUnreadable = perName((config: Config, name) =>
  resourcesBehind(config, name).find((resource) => !isInput(resource) && !isDerived(resource)),
);

function whyUnreadable({ name, type }: Resource): string {
  return type === 'unknown' ? `"${name}" has no known type` : `"${name}" is of type ${type}, which has no reading`;
}
