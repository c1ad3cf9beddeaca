import type { Config, Control, Value } from '../../config/types.js';
import { drivenControls, isLevelUsed, levelsOf } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { fileKey, prefixesOf } from '../analysis/outputs.js';
import type { Rule } from '../rule.js';

interface Writer {
  control: string;
  value: Value;
}

export const sharedOutput: Rule = {
  code: 'shared-output',
  severity: 'warning',
  summary: 'Two controls write one output, so that each undoes the other.',
  *check(config) {
    const firstWriters = new Map<string, Writer>();
    for (const control of drivenControls(config)) {
      for (const { value, prefix } of distinctWrites(config, control)) {
        for (const output of outputsOf(config, value.resource)) {
          const file = fileKey(output);
          if (file === undefined) continue;
          const key = `${prefix} ${file}`;
          const other = firstWriters.get(key) ?? { control: control.name, value };
          firstWriters.set(key, other);
          if (other.control === control.name) continue;
          yield {
            at: value.element,
            message: `"${control.name}" writes "${output.name}", and "${other.control}" writes the same file on line ${other.value.element.line}. The last write stands: when one goes back to level 0, it lifts the cooling that the other still asks for.`,
            hint: 'Write the output from one control, and let all configurations vote for that: the highest vote wins.',
            mistake: `${control.name} ${other.control}`,
          };
        }
      }
    }
  },
};

/** The first value for each resource and prefix, among the levels that the control can be at. */
function distinctWrites(config: Config, { name }: Control): Iterable<{ value: Value; prefix: string }> {
  const used = [...levelsOf(config, name).values()].filter((level) => isLevelUsed(config, name, level));
  const writes = new Map<string, { value: Value; prefix: string }>();
  for (const value of used.flatMap(({ values }) => values)) {
    for (const prefix of prefixesOf(value.text)) {
      const key = `${prefix} ${value.resource}`;
      if (!writes.has(key)) writes.set(key, { value, prefix });
    }
  }
  return writes.values();
}
