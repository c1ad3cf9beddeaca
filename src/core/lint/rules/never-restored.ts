import type { Config, Value } from '../../config/types.js';
import { drivenControls, isLevelUsed, levelsOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { fileKey } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

export const neverRestored: Rule = {
  code: 'never-restored',
  severity: 'warning',
  summary: 'Level 0 does not undo what a higher level writes.',
  *check(config) {
    for (const { name } of drivenControls(config)) {
      const levels = levelsOf(config, name);
      const restored = new Set(levels.get(0)?.values.flatMap((value) => filesOf(config, value)));
      const seen = new Set<string>();
      for (const defined of levels.values()) {
        if (defined.halts || !isLevelUsed(config, name, defined)) continue;
        for (const value of defined.values) {
          if (seen.has(value.resource)) continue;
          seen.add(value.resource);
          if (filesOf(config, value).every((file) => restored.has(file))) continue;
          yield {
            at: value.element,
            message: `Level ${defined.level} of "${name}" writes ${value.text} to "${value.resource}", and level 0 does not write it back. The value stays after the machine has cooled.`,
            hint: `Give <mitigation level="off"> a value for "${value.resource}".`,
          };
        }
      }
    }
  },
};

function filesOf(config: Config, { resource }: Value): string[] {
  return outputsOf(config, resource).flatMap((output) => fileKey(output) ?? []);
}
