import type { Config, Value } from '../../config/types.js';
import { firstOfEach } from '../../base/group-by.js';
import { drivenControls, levelsOf, usedLevels } from '../analysis/controls.js';
import { filesBehind, onlyHandsBack } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

export const neverRestored: Rule = {
  code: 'never-restored',
  severity: 'warning',
  summary: 'Level 0 does not undo what a higher level writes.',
  followsFrom: ['unknown-resource'],
  *check(config) {
    for (const { name } of drivenControls(config)) {
      const atRest = levelsOf(config, name).get(0)?.values ?? [];
      const resting = new Set(atRest.map(({ resource }) => resource));
      const misspelt = atRest.find(({ resource }) => !config.resourceByName.has(resource));
      const others = firstWrites(config, name).filter(({ value }) => !resting.has(value.resource));
      // Level 0 may reach the same file under another name.
      const restored = new Set(others.length > 0 ? [...resting].flatMap((each) => filesBehind(config, each)) : []);
      for (const { level, value } of others) {
        if (filesBehind(config, value.resource).every((file) => restored.has(file))) continue;
        yield {
          at: value.element,
          message: `Level ${level} of "${name}" writes ${value.text} to "${value.resource}", and level 0 does not write it back. The value stays after the machine has cooled.`,
          hint: `Give <mitigation level="off"> a value for "${value.resource}".`,
          causes: misspelt ? [misspelt.element] : [],
        };
      }
    }
  },
};

/** For each resource, the lowest level in use that writes it. After a halt or an `auto` there is nothing to restore. */
function firstWrites(config: Config, control: string): { level: number; value: Value }[] {
  const writes = usedLevels(config, control)
    .filter(({ halts }) => halts.length === 0)
    .flatMap(({ level, values }) => values.map((value) => ({ level, value })))
    .filter(({ value }) => !onlyHandsBack(config, value));
  return firstOfEach(writes, ({ value }) => value.resource);
}
